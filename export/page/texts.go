package page

import (
	"encoding/json"
	"strings"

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

	spellings  []string
	prefixOf   []int // by text: the namespace that shortens it, or its datatype
	namespaces []prefix.Binding
	numberOf   map[prefix.Binding]int
}

func newTextTable(prefixes *prefix.Table, spare int) *textTable {
	return &textTable{prefixes: prefixes, spare: spare, numbers: map[string]int{}, numberOf: map[prefix.Binding]int{}}
}

// number returns the number of a spelling, and none for an empty one.
func (t *textTable) number(spelling string) int {
	if spelling == "" {
		return none
	}
	number, known := t.numbers[spelling]
	if !known {
		number = len(t.spellings)
		t.numbers[spelling] = number
		t.paid += len(spelling) + blocktree.TextOverhead
		fitted := t.fit(spelling)
		t.spellings, t.prefixOf = append(t.spellings, fitted), append(t.prefixOf, t.namespace(fitted))
	}
	return number
}

func (t *textTable) numbersOf(spellings []string) []int {
	numbers := make([]int, len(spellings))
	for i, spelling := range spellings {
		numbers[i] = t.number(spelling)
	}
	return numbers
}

func (t *textTable) fit(spelling string) string {
	// The overhead covers an IRI's escaped brackets, and the prefix's number is paid for here.
	paidFor := len(spelling) + blocktree.TextOverhead - len(",-1,")
	if t.spend(max(encodedLength(spelling)-paidFor, 0)) {
		return spelling
	}
	for length := len(spelling) / 2; ; length /= 2 {
		if cut := strings.ToValidUTF8(spelling[:length], "") + "…"; encodedLength(cut) <= paidFor {
			return cut
		}
	}
}

func (t *textTable) namespace(spelling string) int {
	iri := spelling
	if at := strings.LastIndex(spelling, `"^^<`); at > 0 && term.KindOf([]byte(spelling)) == term.Literal {
		iri = spelling[at+len(`"^^`):]
	}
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

// encode returns a text as a JSON string that holds no markup, and nothing that steers a terminal.
func encode(text string) string {
	plain, _ := json.Marshal(text) // every string has an encoding
	return string(term.VisibleJSON(plain))
}

func encodedLength(text string) int { return len(encode(text)) }
