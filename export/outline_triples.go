package export

import (
	"io"
	"strconv"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/outline"
	"github.com/rdfsum/rdfsum/tables"
)

// otherResources stands for all resources that are no subject.
const otherResources = summary.Namespace + "others>"

func groupIRI(group int) string { return summary.GroupPrefix + strconv.Itoa(group) + ">" }

// literalsIRI stands for the literals of a datatype. It is their block at level 0.
func literalsIRI(datatype string) string {
	var hasher naming.Hasher
	hasher.Begin(naming.Of([]byte(datatype)))
	return string(AppendBlock(nil, hasher.Name()))
}

// outlineTriples writes the quotient graph of the groups as sorted N-Triples, in the summary's vocabulary.
func outlineTriples(j *job.Job, w io.Writer, o *outline.Outline, _ *prefix.Table) {
	lines := extsort.NewTexts(j, j.Budget.Share(2), 1)
	defer lines.Close()
	add := func(subject, predicate, object string) {
		lines.Input(0).Add([]byte(subject + " " + predicate + " " + object + LineEnd))
	}
	reader := o.Reader()
	for _, g := range o.Groups {
		subject := groupIRI(g.Number)
		add(subject, summary.SizePredicate, string(summary.AppendInteger(nil, g.Size)))
		add(subject, summary.NamePredicate, string(term.AppendString(nil, []byte(g.Name))))
		for predicate, class := range reader.Typings(g.Number) {
			add(subject, predicate, class)
		}
		for p := range reader.Properties(g.Number) {
			for target := range reader.Targets(p) {
				switch target.Kind {
				case outline.ToGroup:
					add(subject, p.Text, groupIRI(target.Group))
				case outline.ToLiterals:
					add(subject, p.Text, literalsIRI(target.IRI))
					add(literalsIRI(target.IRI), summary.DatatypePredicate, target.IRI)
				default:
					add(subject, p.Text, otherResources)
				}
			}
		}
	}
	out := j.Output(w)
	defer out.Close()
	for sorted := lines.Sorted(); sorted.Next(); {
		if !sorted.Repeated() {
			out.AddBytes(sorted.Text)
		}
	}
}

// GroupMembers writes a triple for every subject that names its group.
func GroupMembers(tx *tables.Tx, w io.Writer, o *outline.Outline) {
	stage := tx.Job().Meter.Begin("writing members", "subjects", int64(o.Subjects))
	terms := dictionary.NewCursor(tx, tx.Manifest().Graph.Terms)
	defer terms.Close()
	out := tx.Job().Output(w)
	defer out.Close()
	for node, group := range o.Members {
		out.Text = append(strconv.AppendInt(append(out.Text, summary.GroupPrefix...), int64(group), 10), "> "+summary.MemberPredicate+" "...)
		addNode(out, terms.Key(node))
		out.Add(LineEnd)
		stage.Done.Add(1)
	}
}
