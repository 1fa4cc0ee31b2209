package export

import (
	"io"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/outline"
)

// outlineJSON writes every group, class, property and target. A class or a property has a line.
func outlineJSON(j *job.Job, w io.Writer, o *outline.Outline, _ *prefix.Table) {
	out := outlineEncoder{&jsontext.Writer{Out: j.Output(w)}, o.Reader()}
	defer out.Out.Close()
	out.Object(jsontext.Lines(""), func() {
		out.Key("triples").Counts(o.Triples)
		out.Key("subjects").Counts(o.Subjects)
		out.Key("groups").Array(jsontext.Lines("  "), func() {
			for i := range o.Groups {
				out.Object(jsontext.Lines("    "), func() { out.group(&o.Groups[i]) })
			}
		})
	})
	out.Out.Add("\n")
}

type outlineEncoder struct {
	*jsontext.Writer
	reader *outline.Reader
}

func (e outlineEncoder) text(key, text string) { e.Key(key).Text([]byte(text)) }

// bareIRI leaves any other term as it is.
func bareIRI(text string) string {
	if len(text) > 1 && term.KindOf([]byte(text)) == term.IRI {
		return text[1 : len(text)-1]
	}
	return text
}

func (e outlineEncoder) group(g *outline.Group) {
	lines := jsontext.Lines("      ")
	e.Key("group").Ints(g.Number)
	e.text("name", g.Name)
	e.Key("size").Counts(g.Size)
	e.Key("triples").Counts(g.Triples)
	e.Key("examples").Array(jsontext.Inline, func() {
		for _, example := range g.Examples {
			e.Text([]byte(bareIRI(example.Text)))
		}
	})
	e.Key("example_labels").Array(jsontext.Inline, func() {
		for _, example := range g.Examples {
			e.Text([]byte(example.Label))
		}
	})
	e.Key("classes").Array(lines, func() {
		for class := range e.reader.Classes(g.Number) {
			e.Object(jsontext.Inline, func() {
				e.text("class", bareIRI(class.Text))
				e.text("name", class.Name())
				e.Key("nodes").Counts(class.Nodes)
			})
		}
	})
	e.Key("properties").Array(lines, func() {
		for p := range e.reader.Properties(g.Number) {
			e.Object(jsontext.Inline, func() { e.property(p) })
		}
	})
}

func (e outlineEncoder) property(p outline.Property) {
	e.text("predicate", bareIRI(p.Text))
	e.text("name", p.Name())
	e.Key("nodes").Counts(p.Nodes)
	e.Key("triples").Counts(p.Triples)
	e.Key("usual_values").Counts(p.Usual)
	e.Key("most_values").Counts(p.Most)
	if p.Example.Text != "" {
		e.text("example", bareIRI(p.Example.Text))
	}
	e.Key("targets").Array(jsontext.Inline, func() {
		// The resources that are no subject make one target, the last.
		var others uint64
		var namespaces []outline.Target
		for target := range e.reader.Targets(p) {
			switch target.Kind {
			case outline.ToGroup:
				e.target(target.Triples, func() { e.Key("group").Ints(target.Group) })
			case outline.ToLiterals:
				e.target(target.Triples, func() { e.text("datatype", bareIRI(target.IRI)) })
			case outline.ToNamespace:
				namespaces = append(namespaces, target)
				fallthrough
			default:
				others += target.Triples
			}
		}
		if others > 0 {
			e.target(others, func() { e.namespaces(namespaces) })
		}
	})
}

func (e outlineEncoder) target(triples uint64, describe func()) {
	e.Object(jsontext.Inline, func() {
		e.Key("triples").Counts(triples)
		describe()
	})
}

func (e outlineEncoder) namespaces(targets []outline.Target) {
	e.Key("namespaces").Array(jsontext.Inline, func() {
		for _, target := range targets {
			e.target(target.Triples, func() { e.text("namespace", target.IRI) })
		}
	})
}
