// Package jsontext streams JSON that has nothing raw in it that could steer a terminal.
// Package json does the encoding, but would need each list and string whole.
package jsontext

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// A Layout is what stands around the members of an array or object. The zero value is the most compact.
type Layout struct{ BeforeFirst, AfterComma, AfterColon, AfterLast string }

// Inline keeps the members on one line.
var Inline = Layout{AfterComma: " ", AfterColon: " "}

// Lines gives each member a line, two spaces deeper than indent.
func Lines(indent string) Layout {
	return Layout{"\n  " + indent, "\n  " + indent, " ", "\n" + indent}
}

// A Writer puts the commas between the values that it is given.
type Writer struct {
	Out        *job.Output
	EscapeHTML bool

	layout Layout
	before string // the next value
	filled bool   // whether the innermost array or object has a member
	comma  bool   // whether the next value needs one
}

// Raw writes a value that is JSON already.
func (w *Writer) Raw(value string) {
	if w.comma {
		w.Out.Add(",")
	}
	w.Out.Add(w.before, value)
	w.before, w.filled, w.comma = w.layout.AfterComma, true, true
}

// Key starts a member of an object. The name is not escaped.
func (w *Writer) Key(name string) *Writer {
	w.Raw(`"`)
	w.Out.Add(name, `":`)
	w.before, w.comma = w.layout.AfterColon, false
	return w
}

// Array writes what fill writes as an array.
func (w *Writer) Array(layout Layout, fill func()) { w.nest("[", "]", layout, fill) }

// Object writes what fill writes as an object.
func (w *Writer) Object(layout Layout, fill func()) { w.nest("{", "}", layout, fill) }

func (w *Writer) nest(open, end string, layout Layout, fill func()) {
	w.Raw(open)
	outer := *w
	w.layout, w.before, w.filled, w.comma = layout, layout.BeforeFirst, false, false
	fill()
	if w.filled {
		w.Out.Add(layout.AfterLast)
	}
	w.Out.Add(end)
	*w = outer
}

// Ints writes a value for each number.
func (w *Writer) Ints(values ...int) {
	for _, value := range values {
		w.Raw(strconv.Itoa(value))
	}
}

// Counts is Ints for counts.
func (w *Writer) Counts(values ...uint64) {
	for _, value := range values {
		w.Raw(strconv.FormatUint(value, 10))
	}
}

// Text writes a string of any length.
func (w *Writer) Text(text []byte) {
	w.Raw(`"`)
	for len(text) > 0 {
		end := min(len(text), 4096)
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end++
		}
		piece := text[:end]
		if w.EscapeHTML || slices.ContainsFunc(piece, func(c byte) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' }) {
			quoted := Encode(string(piece), "", w.EscapeHTML)
			piece = quoted[1 : len(quoted)-1]
		}
		w.Out.AddBytes(piece)
		text = text[end:]
	}
	w.Out.Add(`"`)
}

// Encode returns a small value with an indent before every line but the first, and no final line end.
func Encode[T any](value T, indent string, escapeHTML bool) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent(indent, "  ")
	encoder.SetEscapeHTML(escapeHTML)
	if err := encoder.Encode(value); err != nil {
		panic(err) // only a type can be at fault
	}
	return term.VisibleJSON(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
}
