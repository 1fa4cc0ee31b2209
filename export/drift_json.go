package export

import (
	"io"
	"strconv"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary/drift"
)

var (
	changeKeys  = [...]string{drift.Added: "added", drift.Removed: "removed", drift.Changed: "changed"}
	patternKeys = [...]string{"class", "predicate", "target"}
)

// DriftJSON writes one object, with a line for each entry of its lists.
func DriftJSON(j *job.Job, to io.Writer, c *drift.Comparison) {
	w, stage := &jsontext.Writer{Out: j.Output(to)}, beginDrift(j, c)
	defer w.Out.Close()
	var iri []byte
	entry := func(d drift.Difference[drift.Pattern]) {
		for i, id := range d.Key.Fields() {
			if w.Key(patternKeys[i]); id == drift.Untyped {
				w.Raw("null")
			} else {
				w.Text(c.IRI(id, &iri))
			}
		}
		w.Key("old").Counts(d.Before)
		w.Key("new").Counts(d.After)
		stage.Done.Add(1)
	}
	lists := func(differences drift.Differences[drift.Pattern]) {
		for change, key := range changeKeys {
			w.Key(key).Array(jsontext.Lines("    "), func() {
				for d := range differences.Of(drift.Change(change)) {
					w.Object(jsontext.Inline, func() { entry(d) })
				}
			})
		}
	}
	w.Object(jsontext.Lines(""), func() {
		w.Key("classes").Object(jsontext.Lines("  "), func() { lists(c.Classes) })
		w.Key("patterns").Object(jsontext.Lines("  "), func() { lists(c.Patterns) })
		w.Key("blocks").Object(jsontext.Inline, func() {
			w.Key("added").Counts(uint64(c.Blocks.Added))
			w.Key("removed").Counts(uint64(c.Blocks.Removed))
		})
		w.Key("pattern_sizes_exact").Raw(strconv.FormatBool(c.Exact))
	})
	w.Out.Add("\n")
}
