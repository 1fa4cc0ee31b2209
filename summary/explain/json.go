package explain

import (
	"bytes"
	"encoding/json"
	"io"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// An Explanation is a *Profile or a *Comparison.
type Explanation interface {
	// WriteText writes it for people.
	WriteText(w io.Writer, prefixes *prefix.Table) error
	writeJSON(w io.Writer) error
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
func WriteJSON(w io.Writer, explanation Explanation) error { return explanation.writeJSON(w) }

func (c *Comparison) writeJSON(w io.Writer) error {
	out := c.job.Output(w)
	out.AddBytes(encode(c.job, c, ""))
	out.Add("\n")
	out.Flush()
	return c.job.Err()
}

// writeJSON encodes one level at a time, as the text of a thousand would outgrow a small budget.
func (profile *Profile) writeJSON(w io.Writer) error {
	const indent = "    "
	out, head := profile.job.Output(w), *profile
	head.Levels = []Level{}
	out.AddBytes(bytes.TrimSuffix(encode(profile.job, &head, ""), []byte("]\n}")))
	separator := "\n"
	for i := range profile.Levels {
		out.Add(separator, indent)
		out.AddBytes(encode(profile.job, &profile.Levels[i], indent))
		separator = ",\n"
	}
	out.Add("\n  ]\n}\n")
	out.Flush()
	return profile.job.Err()
}

// encode returns JSON with no final line end, and with an indent before every line but the first.
func encode[T Profile | Level | Comparison](j *job.Job, value *T, indent string) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent(indent, "  ")
	encoder.SetEscapeHTML(false)
	j.Fail(encoder.Encode(value))
	return term.VisibleJSON(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
}
