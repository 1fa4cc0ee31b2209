package explain

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// A printer writes lines whose tab-separated cells line up, and notes the prefixes that they use.
type printer struct {
	job      *job.Job
	out      *job.Output
	table    *tabwriter.Writer
	prefixes *prefix.Table
	used     map[string]string
}

func newPrinter(j *job.Job, w io.Writer, prefixes *prefix.Table) *printer {
	out := j.Output(w)
	return &printer{j, out, tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), prefixes, map[string]string{}}
}

func (p *printer) linef(format string, values ...any) {
	_, _ = fmt.Fprintf(p.table, format+"\n", values...) // the job keeps the first error
}

// finish lists the prefixes, without which the short names could be misread.
func (p *printer) finish() error {
	if len(p.used) > 0 {
		p.linef("")
	}
	for _, name := range slices.Sorted(maps.Keys(p.used)) {
		p.linef("PREFIX %s: <%s>", term.Visible(name), term.Visible(p.used[name]))
	}
	p.job.Fail(p.table.Flush())
	p.out.Flush()
	return p.job.Err()
}

func (p *printer) term(t Term) string {
	lexical, iri := splitDatatype(string(t))
	if binding, ok := p.prefixes.BindingOf(iri); ok {
		p.used[binding.Name] = binding.Namespace
		iri, _ = p.prefixes.Shorten(iri)
	}
	return term.Visible(lexical + iri)
}

// splitDatatype cuts a typed literal after its "^^". Any other text is all in the second part.
func splitDatatype(text string) (lexical, rest string) {
	at := strings.LastIndexByte(text, '"')
	if at < 1 || text[0] != '"' || !strings.HasPrefix(text[at:], `"^^`) {
		return "", text
	}
	return text[:at+len(`"^^`)], text[at+len(`"^^`):]
}

func (p *printer) label(node *Node) string {
	switch {
	case node.Datatype != "":
		return "datatype " + p.term(node.Datatype)
	case node.Kind == kindNames[term.Triple]:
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
		text += " and " + humanize.Comma(node.ClassesLeftOut) + " more"
	}
	return text
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

func (b Block) text() string { return b.IRI + " (" + count(b.Size, "node") + ")" }
