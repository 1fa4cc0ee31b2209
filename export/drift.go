package export

import (
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/drift"
)

const (
	// maxColumnWidth keeps one long IRI from pushing every line apart.
	maxColumnWidth = 60
	maxHeldNames   = 2048
)

var marks = [...]string{drift.Added: "+ ", drift.Removed: "- ", drift.Changed: "~ "}

type driftWriter struct {
	*job.Output
	*drift.Comparison
	prefixes *prefix.Table
	stage    *job.Stage
	names    cache.Cache[string]
	buffer   []byte
}

func beginDrift(j *job.Job, c *drift.Comparison) *job.Stage {
	return j.Meter.Begin("writing", "entries", c.Classes.Total()+c.Patterns.Total())
}

// DriftText writes the totals and then a line for each difference, for people.
func DriftText(j *job.Job, to io.Writer, c *drift.Comparison, prefixes *prefix.Table) {
	w := &driftWriter{Output: j.Output(to), Comparison: c, prefixes: prefixes, stage: beginDrift(j, c), names: cache.New[string](maxHeldNames)}
	defer w.Close()
	if c.Classes.Total()+c.Patterns.Total()+c.Blocks.Added+c.Blocks.Removed == 0 {
		w.Add("no drift\n")
		return
	}
	totals := func(d drift.Counts) string {
		return grouped(d.Added) + " added, " + grouped(d.Removed) + " removed"
	}
	w.Add("classes:  ", totals(c.Classes.Counts), ", ", grouped(c.Classes.Changed), " changed in size\n")
	w.Add("patterns: ", totals(c.Patterns.Counts), ", ", grouped(c.Patterns.Changed), " changed in size\n")
	w.Add("blocks:   ", totals(c.Blocks.Counts), "\n")
	if !c.Exact {
		w.Add("Pattern sizes are upper bounds: with --k 0 or --direction backward, not every member of a block has its edges.\n")
	}
	if c.Classes.Total() > 0 {
		w.addSection("class", c.Classes)
	}
	if c.Patterns.Total() > 0 {
		w.addSection("pattern", c.Patterns)
	}
}

func (w *driftWriter) addSection(what string, differences drift.Differences[drift.Pattern]) {
	var widths [len(patternKeys)]int
	var greatest uint64
	for d := range differences.All {
		greatest = max(greatest, d.Before, d.After)
		fields := d.Key.Fields()
		for i, field := range fields[:len(fields)-1] { // the last column needs no padding
			if width := utf8.RuneCountInString(w.names.Get(field, w.name)); width <= maxColumnWidth {
				widths[i] = max(widths[i], width)
			}
		}
	}
	sizeWidth := len(grouped(greatest))
	w.Add("\n")
	for change, mark := range marks {
		for d := range differences.Of(drift.Change(change)) {
			w.Text = fmt.Appendf(w.Text, "%s%s  %*s -> %*s", mark, what, sizeWidth, grouped(d.Before), sizeWidth, grouped(d.After))
			for i, field := range d.Key.Fields() {
				w.Text = fmt.Appendf(w.Text, "  %-*s", widths[i], w.names.Get(field, w.name))
			}
			w.Add("\n")
			w.stage.Done.Add(1)
		}
	}
}

func (w *driftWriter) name(field uint64) string {
	if field == drift.Untyped {
		return "(untyped)"
	}
	iri := w.IRI(field, &w.buffer)
	shown := term.Clip(iri)
	name := "<" + shown + ">"
	if shown == string(iri) {
		name, _ = w.prefixes.Shorten(name)
	}
	return term.Visible(name)
}
