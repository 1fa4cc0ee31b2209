// Package prefix abbreviates IRIs as prefixed names that both Turtle and ShExC read.
package prefix

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// A Binding gives a namespace a name.
type Binding struct {
	Name      string `json:"name"`      // without the colon; may be empty
	Namespace string `json:"namespace"` // without brackets
}

// Parse reads NAME=IRI. The IRI may be bare or in angle brackets.
func Parse(text string) (Binding, error) {
	name, namespace, found := strings.Cut(text, "=")
	if !found {
		return Binding{}, errors.New("it has no '='")
	}
	return New(name, namespace)
}

// New is Parse for a name and an IRI that are already apart.
func New(name, namespace string) (Binding, error) {
	if strings.HasPrefix(namespace, "<") && strings.HasSuffix(namespace, ">") {
		namespace = namespace[1 : len(namespace)-1]
	}
	binding := Binding{name, namespace}
	if err := binding.check(); err != nil {
		return Binding{}, err
	}
	return binding, nil
}

func (b Binding) check() error {
	switch {
	case !isPrefixName(b.Name):
		return errors.New("a name starts with a letter, goes on with letters, digits, '_', '-' or '.', and does not end in '.'")
	case !utf8.ValidString(b.Namespace):
		return errors.New("the IRI is not UTF-8")
	case !term.HasScheme([]byte(b.Namespace)):
		return errors.New("the IRI is not absolute")
	}
	for _, r := range b.Namespace {
		if !term.AllowedInIRI(r) {
			return fmt.Errorf("an IRI cannot hold %q", r)
		}
	}
	return nil
}

// A store keeps its bindings in the manifest, which is held in memory and written at each commit.
const (
	mostKept    = 1000
	longestKept = 1024 // bytes of name and namespace
)

// Keep appends a binding that the input declares, unless its name is taken, it is
// not valid, or it is beyond what a store keeps.
func Keep(kept []Binding, declared Binding) []Binding {
	if len(kept) >= mostKept || slices.ContainsFunc(kept, func(b Binding) bool { return b.Name == declared.Name }) || !declared.keepable() {
		return kept
	}
	return append(slices.Clip(kept), declared)
}

// Keepable reports whether the bindings are valid, and within what a store keeps.
func Keepable(bindings []Binding) bool {
	return len(bindings) <= mostKept && !slices.ContainsFunc(bindings, func(b Binding) bool { return !b.keepable() })
}

func (b Binding) keepable() bool {
	return len(b.Name)+len(b.Namespace) <= longestKept && b.check() == nil
}

// Turtle and ShExC share these productions. Each is a blank node's label with a small difference.

// isPrefixName reports whether text is empty or a PN_PREFIX, which cannot start with a digit or '_'.
func isPrefixName(text string) bool {
	return text == "" || !term.IsDigit(text[0]) && text[0] != '_' && term.BlankLabelLength([]byte(text)) == len(text)
}

// isLocalName reports whether text is empty or a PN_LOCAL with no backslash, where ':' and %XX may stand for a letter.
func isLocalName(text string) bool {
	label := append(make([]byte, 0, 128), text...)
	for i, c := range label {
		if c == ':' || c == '%' && i+2 < len(label) && isHex(label[i+1]) && isHex(label[i+2]) {
			label[i] = '_'
		}
	}
	return term.BlankLabelLength(label) == len(label)
}

func isHex(c byte) bool { return term.IsDigit(c) || (c|0x20)-'a' < 6 }

// localEscape matches a PN_LOCAL_ESC.
var localEscape = regexp.MustCompile(`\\([-_~.!$&'()*+,;=/?#@%])`)
