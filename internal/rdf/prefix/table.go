package prefix

import (
	"slices"
	"sort"
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// A Table shortens and expands IRIs. It never changes, so it may be used concurrently.
type Table struct {
	entries    []entry           // in the order of their namespaces
	namespaces map[string]string // by name
}

type entry struct {
	Binding
	within int // the entry with the longest namespace that this one starts with, or -1
}

// NewTable takes lists of valid bindings. Earlier ones win, and the well-known come last.
// A name whose namespace has an earlier name is still expanded, but never written.
func NewTable(ranked ...[]Binding) *Table {
	t, named := &Table{namespaces: map[string]string{}}, map[string]bool{}
	for _, binding := range append(slices.Concat(ranked...), wellKnown...) {
		if _, taken := t.namespaces[binding.Name]; taken {
			continue
		}
		t.namespaces[binding.Name] = binding.Namespace
		if !named[binding.Namespace] {
			named[binding.Namespace], t.entries = true, append(t.entries, entry{Binding: binding})
		}
	}
	slices.SortFunc(t.entries, func(a, b entry) int { return strings.Compare(a.Namespace, b.Namespace) })
	for i := range t.entries {
		t.entries[i].within = t.enclosing(i-1, t.entries[i].Namespace)
	}
	return t
}

// enclosing returns the entry with the longest namespace that text starts with, or -1.
// Last is the last entry that does not sort after text, so it starts with that namespace too.
func (t *Table) enclosing(last int, text string) int {
	for last >= 0 && !strings.HasPrefix(text, t.entries[last].Namespace) {
		last = t.entries[last].within
	}
	return last
}

// BindingOf returns the binding with the longest namespace that leaves a valid local
// name of an IRI in angle brackets. Any other term has none.
func (t *Table) BindingOf(iri string) (Binding, bool) {
	if len(iri) < 2 || iri[0] != '<' || iri[len(iri)-1] != '>' {
		return Binding{}, false
	}
	bare := iri[1 : len(iri)-1]
	after := sort.Search(len(t.entries), func(i int) bool { return t.entries[i].Namespace > bare })
	for at := t.enclosing(after-1, bare); at >= 0; at = t.entries[at].within {
		if binding := t.entries[at].Binding; isLocalName(bare[len(binding.Namespace):]) {
			return binding, true
		}
	}
	return Binding{}, false
}

// NamespaceOf returns the longest namespace that a bare IRI starts with, whatever follows it, or nothing.
func (t *Table) NamespaceOf(bare string) string {
	after := sort.Search(len(t.entries), func(i int) bool { return t.entries[i].Namespace > bare })
	if at := t.enclosing(after-1, bare); at >= 0 {
		return t.entries[at].Namespace
	}
	return ""
}

// Shorten returns the prefixed name for an IRI in angle brackets. If there is none, it returns its argument and false.
func (t *Table) Shorten(iri string) (short string, ok bool) {
	binding, ok := t.BindingOf(iri)
	if !ok {
		return iri, false
	}
	return binding.Name + ":" + iri[1+len(binding.Namespace):len(iri)-1], true
}

// Expand returns the IRI, in angle brackets, of a name with a known prefix. As people
// type these, it takes ex:a/b as well as Turtle's ex:a\/b.
func (t *Table) Expand(text string) (iri string, ok bool) {
	name, local, found := strings.Cut(text, ":")
	namespace, known := t.namespaces[name]
	if !found || !known || strings.HasPrefix(local, "//") {
		return "", false
	}
	if local = localEscape.ReplaceAllString(local, "$1"); strings.ContainsFunc(local, func(r rune) bool { return !term.AllowedInIRI(r) }) {
		return "", false
	}
	return "<" + namespace + local + ">", true
}
