// Package export writes summaries, graphs and schemas as text.
package export

import (
	"io"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const outputBufferSize = 256 * memory.KiB

// An output fills one buffer while another is being written. A failed write ends the job.
type output struct {
	text          []byte
	full, written chan []byte
}

func newOutput(j *job.Job, w io.Writer) *output {
	o := &output{full: make(chan []byte), written: make(chan []byte, 1)}
	o.written <- nil
	go func() {
		defer close(o.written)
		for text := range o.full {
			j.WriteResult(w, text)
			o.written <- text[:0]
		}
	}()
	return o
}

// add appends a term of any length.
func (o *output) add(term []byte) {
	for len(term) > outputBufferSize {
		o.text, term = append(o.text, term[:outputBufferSize]...), term[outputBufferSize:]
		o.flush()
	}
	o.text = append(o.text, term...)
}

func (o *output) addString(text string) { o.text = append(o.text, text...) }

// endLine ends a statement.
func (o *output) endLine() {
	o.text = append(o.text, LineEnd...)
	o.flushIfFull()
}

func (o *output) flushIfFull() {
	if len(o.text) >= outputBufferSize {
		o.flush()
	}
}

func (o *output) flush() {
	empty := <-o.written
	o.full <- o.text
	o.text = empty
}

// close writes the rest and waits for it.
func (o *output) close() {
	if len(o.text) > 0 {
		o.flush()
	}
	close(o.full)
	for range o.written { // waits for the last write
	}
}
