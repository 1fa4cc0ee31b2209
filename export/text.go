package export

import (
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// An abbreviator shortens IRIs, and notes the prefixes that must then be declared.
type abbreviator struct {
	prefixes *prefix.Table
	used     map[string]string // namespaces by name
}

func (a abbreviator) shorten(iri string) string {
	if binding, ok := a.prefixes.BindingOf(iri); ok {
		a.used[binding.Name] = binding.Namespace
		iri, _ = a.prefixes.Shorten(iri)
	}
	return iri
}

func number(n uint64) string { return strconv.FormatUint(n, 10) }

// grouped writes a count for people: 12,345.
func grouped[N int | int64 | uint64](n N) string { return humanize.Comma(int64(n)) }
