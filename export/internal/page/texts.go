package page

import (
	"strings"

	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/blocktree"
)

// none stands for a missing text, prefix or block.
const none = -1

// A textTable numbers the page's terms, so that each is written once.
//
// A text is paid for by its length and blocktree.TextOverhead. What escapes and prefixes add
// comes out of spare; once that is spent, a text is cut until it is no longer than was paid for.
type textTable struct {
	prefixes *prefix.Table
	numbers  map[string]int
	paid     int
	spare    int

	texts      []string
	prefixOf   []int // by text: the namespace that shortens it, or its datatype
	namespaces []prefix.Binding
	numberOf   map[prefix.Binding]int
}

func newTextTable(prefixes *prefix.Table, spare int) *textTable {
	return &textTable{prefixes: prefixes, spare: spare, numbers: map[string]int{}, numberOf: map[prefix.Binding]int{}}
}

// number returns the number of a text, and none for an empty one.
func (t *textTable) number(text string) int {
	if text == "" {
		return none
	}
	number, known := t.numbers[text]
	if !known {
		number = len(t.texts)
		t.numbers[text] = number
		t.paid += len(text) + blocktree.TextOverhead
		fitted := t.fit(text)
		t.texts, t.prefixOf = append(t.texts, fitted), append(t.prefixOf, t.namespace(fitted))
	}
	return number
}

func (t *textTable) numbersOf(texts []string) []int {
	numbers := make([]int, len(texts))
	for i, text := range texts {
		numbers[i] = t.number(text)
	}
	return numbers
}

func (t *textTable) fit(text string) string {
	// The overhead covers an IRI's escaped brackets, and the prefix's number is paid for here.
	paidFor := len(text) + blocktree.TextOverhead - len(",-1,")
	if t.spend(max(encodedLength(text)-paidFor, 0)) {
		return text
	}
	for length := len(text) / 2; ; length /= 2 {
		if cut := strings.ToValidUTF8(text[:length], "") + "…"; encodedLength(cut) <= paidFor {
			return cut
		}
	}
}

func (t *textTable) namespace(text string) int {
	_, iri := term.SplitDatatype(text)
	binding, bound := t.prefixes.BindingOf(iri)
	if !bound || !t.spend(len("9999")) {
		return none
	}
	if _, known := t.numberOf[binding]; !known {
		if !t.spend(encodedLength(binding.Name) + encodedLength(binding.Namespace) + len("[,],")) {
			return none
		}
		t.numberOf[binding], t.namespaces = len(t.namespaces), append(t.namespaces, binding)
	}
	return t.numberOf[binding]
}

func (t *textTable) spend(bytes int) bool {
	if bytes > t.spare {
		return false
	}
	t.spare -= bytes
	return true
}

func encodedLength(text string) int { return len(jsontext.Encode(text, "", true)) }
