package export

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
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
	job      *job.Job
	prefixes *prefix.Table
	used     map[string]string
	body     *job.File
	text     []byte
}

func newDocument(j *job.Job, prefixes *prefix.Table, vocabulary ...string) *document {
	j.Meter.Begin("writing the schema", "", 0)
	d := &document{job: j, prefixes: prefixes, used: map[string]string{}, body: j.Scratch()}
	for _, binding := range Vocabulary {
		if slices.Contains(vocabulary, binding.Name) {
			d.used[binding.Name] = binding.Namespace
		}
	}
	return d
}

func (d *document) write(parts ...string) {
	for _, part := range parts {
		d.text = append(d.text, part...)
	}
	if len(d.text) >= outputBufferSize {
		d.flush()
	}
}

func (d *document) flush() {
	d.body.Append(d.text)
	d.text = d.text[:0]
}

// name returns the shortest way to write an IRI.
func (d *document) name(iri string) string {
	escaped := escapeInvisible(iri)
	if binding, ok := d.prefixes.BindingOf(iri); ok && escaped == iri {
		d.used[binding.Name] = binding.Namespace
		escaped, _ = d.prefixes.Shorten(iri)
	}
	return escaped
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
	d.flush()
	out := newOutput(d.job, w)
	defer out.close()
	for _, name := range slices.Sorted(maps.Keys(d.used)) {
		out.text = fmt.Appendf(out.text, declaration, name, d.used[name])
	}
	for at := int64(0); at < d.body.Size() && !d.job.Failed(); at += outputBufferSize {
		length := int(min(d.body.Size()-at, outputBufferSize))
		out.text = slices.Grow(out.text, length)[:len(out.text)+length]
		d.body.Fill(out.text[len(out.text)-length:], at)
		out.flush()
	}
}

const turtlePrefix = "@prefix %s: <%s> .\n"

// under returns an IRI of rdfsum's that is made of a class or predicate, and so never changes.
func under(kind, iri string) string { return "<urn:rdfsum:" + kind + ":" + iri[1:] }

func number(n uint64) string { return strconv.FormatUint(n, 10) }

// ratio gives four decimals, rounded down so that 1.0 means all.
func ratio(count, of uint64) string {
	digits := strings.TrimRight(fmt.Sprintf("%04d", count%of*10000/of), "0")
	if digits == "" {
		digits = "0"
	}
	return number(count/of) + "." + digits
}
