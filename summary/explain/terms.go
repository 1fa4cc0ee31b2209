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
	lexical, name := term.SplitDatatype(text)
	iri, ok := prefixes.Expand(name)
	return lexical + iri, ok
}

// Find returns the node that the user's text names. Candidates are the terms that it may
// mean, likeliest first: geo:1,2 is both a prefixed name and an IRI.
func Find(inspector *summary.Inspector, text string, candidates [][]byte) (uint64, error) {
	for _, candidate := range candidates {
		if node, found := inspector.Find(candidate); found {
			return node, nil
		}
	}
	for _, candidate := range candidates {
		if _, found := inspector.Predicates.Find(string(candidate)); found {
			return 0, fmt.Errorf("%s: known only as a predicate, so it has no block; name a subject or an object", term.Clip(candidate))
		}
	}
	remedy := "name a subject or an object as dump writes it"
	name, local, _ := strings.Cut(text, ":")
	switch candidate := candidates[0]; {
	case term.KindOf(candidate) == term.Blank:
		remedy = "blank nodes have the labels that dump shows"
	case term.KindOf(candidate) == term.Literal:
		remedy = "a literal needs its language or datatype, as dump writes it"
	case string(candidate) == "<"+text+">" && !strings.HasPrefix(local, "//"):
		remedy = fmt.Sprintf("if %s: is a prefix, bind it with --prefix %[1]s=IRI", name)
	}
	return 0, fmt.Errorf("%s: not in the graph; %s", term.Clip(candidates[0]), remedy)
}
