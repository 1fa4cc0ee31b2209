package explain

import (
	"fmt"
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
)

// Expand returns a prefixed name, or a literal with one for its datatype, with the IRI in full.
func Expand(text string, prefixes *prefix.Table) (expanded string, ok bool) {
	lexical, name := splitDatatype(text)
	iri, ok := prefixes.Expand(name)
	return lexical + iri, ok
}

// Find returns the node that the user's text names. Spellings are what the text may
// mean, likeliest first: geo:1,2 is both a prefixed name and an IRI.
func Find(inspector *summary.Inspector, text string, spellings [][]byte) (uint64, error) {
	for _, spelling := range spellings {
		if node, found := inspector.Find(spelling); found {
			return node, nil
		}
	}
	for _, spelling := range spellings {
		if _, found := inspector.Predicates.Find(string(spelling)); found {
			return 0, fmt.Errorf("%s: known only as a predicate, so it has no block; name a subject or an object", term.Clip(spelling))
		}
	}
	remedy := "name a subject or an object as dump writes it"
	name, local, _ := strings.Cut(text, ":")
	switch spelling := spellings[0]; {
	case term.KindOf(spelling) == term.Blank:
		remedy = "blank nodes have the labels that dump shows"
	case term.KindOf(spelling) == term.Literal:
		remedy = "a literal needs its language or datatype, as dump writes it"
	case string(spelling) == "<"+text+">" && !strings.HasPrefix(local, "//"):
		remedy = fmt.Sprintf("if %s: is a prefix, bind it with --prefix %[1]s=IRI", name)
	}
	return 0, fmt.Errorf("%s: not in the graph; %s", term.Clip(spellings[0]), remedy)
}
