package dumps

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
)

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
