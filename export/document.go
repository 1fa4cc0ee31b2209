package export

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/schema"
)

// Vocabulary has the prefixes that the schema formats write their own terms with. No other binding may take their names.
var Vocabulary = []prefix.Binding{
	{Name: "rdfsum", Namespace: "urn:rdfsum:"},
	{Name: "sh", Namespace: "http://www.w3.org/ns/shacl#"},
	{Name: "void", Namespace: "http://rdfs.org/ns/void#"},
	{Name: "void-ext", Namespace: "http://ldf.fi/void-ext#"},
}

// A document is Turtle or ShExC. Its body waits in a scratch file, so that just the prefixes in use can come first.
type document struct {
	abbreviator
	*job.Output
	census *schema.Census
	body   *job.File
}

func newDocument(s Schema, vocabulary ...string) *document {
	s.Tx.Job().Meter.Begin("writing the schema", "", 0)
	body := s.Tx.Job().Scratch()
	d := &document{abbreviator{s.Prefixes, map[string]string{}}, body.Output(), s.Census, body}
	for _, binding := range Vocabulary {
		if slices.Contains(vocabulary, binding.Name) {
			d.used[binding.Name] = binding.Namespace
		}
	}
	return d
}

// name returns the shortest way to write an IRI.
func (d *document) name(iri string) string {
	if escaped := escapeInvisible(iri); escaped != iri {
		return escaped
	}
	return d.shorten(iri)
}

func (d *document) names(iris []string, separator string) string {
	var names []string
	for _, iri := range iris {
		names = append(names, d.name(iri))
	}
	return strings.Join(names, separator)
}

// escapeInvisible keeps an IRI from steering a terminal, and leaves it the same IRI.
func escapeInvisible(iri string) string {
	invisible := func(r rune) bool { return r > '~' && !unicode.IsGraphic(r) }
	if !strings.ContainsFunc(iri, invisible) {
		return iri
	}
	var escaped strings.Builder
	for _, r := range iri {
		switch {
		case !invisible(r):
			escaped.WriteRune(r)
		case r > 0xFFFF:
			fmt.Fprintf(&escaped, `\U%08X`, r)
		default:
			fmt.Fprintf(&escaped, `\u%04X`, r)
		}
	}
	return escaped.String()
}

// finish writes each prefix in a format with its name and namespace, and then the body.
func (d *document) finish(w io.Writer, declaration string) {
	defer d.body.Close()
	d.Close()
	out := d.body.Job().Output(w)
	defer out.Close()
	for _, name := range slices.Sorted(maps.Keys(d.used)) {
		out.Add(fmt.Sprintf(declaration, name, d.used[name]))
	}
	out.AddFile(d.body)
}

const turtlePrefix = "@prefix %s: <%s> .\n"

// under returns an IRI of rdfsum's that is made of a class or predicate, and so never changes.
func under(kind, iri string) string { return "<urn:rdfsum:" + kind + ":" + iri[1:] }

// ratio gives four decimals, rounded down so that 1.0 means all.
func ratio(count, of uint64) string {
	digits := strings.TrimRight(fmt.Sprintf("%04d", count%of*10000/of), "0")
	if digits == "" {
		digits = "0"
	}
	return number(count/of) + "." + digits
}
