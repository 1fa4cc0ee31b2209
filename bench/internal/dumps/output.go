package dumps

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
)

// flushSize keeps the buffer within a core's cache.
const flushSize = 256 << 10

// A text is appended to in place, so that no term is ever allocated.
type text []byte

func (t text) add(s string) text { return append(t, s...) }
func (t text) join(u text) text  { return append(t, u...) }
func (t text) number(n int) text { return strconv.AppendUint(t, uint64(n), 10) }

// numbered adds an IRI that ends in n. The prefix has the opening bracket.
func (t text) numbered(prefix string, n int) text { return t.add(prefix).number(n).add(">") }

// An output collects lines and drops those beyond its quota, so that a shape
// need only look at done between entities.
type output struct {
	w     io.Writer
	lines text
	left  int
	err   error
}

func newOutput(w io.Writer, triples int) output {
	return output{w: w, lines: make(text, 0, 2*flushSize), left: triples}
}

func (o *output) done() bool { return o.left == 0 }

// begin starts a line. The caller adds the object and passes the result to end.
func (o *output) begin(subject text, predicate string) text {
	return o.lines.join(subject).add(" ").add(predicate).add(" ")
}

func (o *output) end(line text) {
	if o.done() {
		return
	}
	o.left--
	o.lines = line.add(" .\n")
	if len(o.lines) >= flushSize {
		o.flush()
	}
}

func (o *output) flush() {
	if len(o.lines) == 0 {
		return
	}
	if _, o.err = o.w.Write(o.lines); o.err != nil {
		o.left = 0
	}
	o.lines = o.lines[:0]
}

// WriteShuffled writes the lines of Write in an order that the seed fixes, so
// that a subject's triples are no longer together. It holds the dump in memory.
func WriteShuffled(w io.Writer, shape Shape, triples int, seed uint64) error {
	var dump heldLines
	if err := Write(&dump, shape, triples, seed); err != nil {
		return err
	}
	rand.New(rand.NewPCG(seed, 11)).Shuffle(len(dump), func(i, j int) { dump[i], dump[j] = dump[j], dump[i] })
	buffered := bufio.NewWriterSize(w, flushSize)
	for _, line := range dump {
		if _, err := buffered.Write(line); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// heldLines relies on output, which writes only whole lines.
type heldLines [][]byte

func (h *heldLines) Write(lines []byte) (int, error) {
	*h = slices.AppendSeq(*h, bytes.Lines(bytes.Clone(lines)))
	return len(lines), nil
}
