package explain

import (
	"bytes"
	"encoding/json"
	"io"

	"github.com/rdfsum/rdfsum/internal/prefix"
	"github.com/rdfsum/rdfsum/internal/term"
)

// An Explanation is a *Profile or a *Comparison.
type Explanation interface {
	// WriteText writes it for people.
	WriteText(w io.Writer, prefixes *prefix.Table) error
}

// MarshalText gives an IRI bare, and any other term as it is.
func (t Term) MarshalText() ([]byte, error) {
	spelling := []byte(t)
	if term.KindOf(spelling) == term.IRI {
		return spelling[1 : len(spelling)-1], nil
	}
	return spelling, nil
}

// WriteJSON writes an explanation with nothing raw in it that could steer a terminal.
func WriteJSON(w io.Writer, explanation Explanation) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(explanation); err != nil {
		return err
	}
	_, err := w.Write(term.VisibleJSON(text.Bytes()))
	return err
}
