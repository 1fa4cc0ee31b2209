package export

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/explain"
)

// A printer writes lines whose tab-separated cells line up, and notes the prefixes that they use.
type printer struct {
	abbreviator
	out   *job.Output
	table *tabwriter.Writer
}

func newPrinter(j *job.Job, w io.Writer, prefixes *prefix.Table) *printer {
	out := j.Output(w)
	return &printer{abbreviator{prefixes, map[string]string{}}, out, tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)}
}

func (p *printer) linef(format string, values ...any) {
	_, _ = fmt.Fprintf(p.table, format+"\n", values...) // the job keeps the first error
}

// finish lists the prefixes, without which the short names could be misread.
func (p *printer) finish() {
	if len(p.used) > 0 {
		p.linef("")
	}
	for _, name := range slices.Sorted(maps.Keys(p.used)) {
		p.linef("PREFIX %s: <%s>", term.Visible(name), term.Visible(p.used[name]))
	}
	_ = p.table.Flush() // the job keeps the first error
	p.out.Close()
}

func (p *printer) term(t explain.Term) string {
	lexical, iri := term.SplitDatatype(string(t))
	return term.Visible(lexical + p.shorten(iri))
}

func (p *printer) label(node *explain.Node) string {
	switch {
	case node.Datatype != "":
		return "datatype " + p.term(node.Datatype)
	case node.Kind == explain.TripleKind:
		return "triple term"
	case len(node.Classes) == 0:
		return "no class"
	case len(node.Classes) == 1:
		return "class " + p.term(node.Classes[0])
	}
	var classes []string
	for _, class := range node.Classes {
		classes = append(classes, p.term(class))
	}
	text := "classes " + strings.Join(classes, ", ")
	if node.ClassesLeftOut > 0 {
		text += " and " + grouped(node.ClassesLeftOut) + " more"
	}
	return text
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func blockText(b explain.Block) string { return b.IRI + " (" + count(b.Size, "node") + ")" }
