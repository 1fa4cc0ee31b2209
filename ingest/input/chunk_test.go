package input

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func TestChunksAreWholeLinesWithTheirNumbers(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		var text string
		for range r.IntN(30) {
			text += strings.Repeat("x", r.IntN(1<<r.IntN(7))) + []string{"\n", "\r\n", "\r", ""}[r.IntN(4)]
		}
		c := chunker{budget: memory.NewBudget(0)}
		c.reset(iotest.HalfReader(strings.NewReader(text)), 0, func() {})
		read, buffer := "", make([]byte, 2+r.IntN(40))
		for {
			chunk, err := c.next(buffer)
			if err == nil && len(chunk.Text) == 0 {
				break
			}
			if err != nil || chunk.FirstLine != 1+ntriples.CountLines([]byte(read)) ||
				strings.HasSuffix(read, "x") || strings.HasSuffix(read, "\r") && chunk.Text[0] == '\n' {
				t.Fatalf("seed %d: after %q comes %+v, %v", seed, read, chunk, err)
			}
			read += string(chunk.Text)
		}
		if read != text {
			t.Errorf("seed %d: read %q, want %q", seed, read, text)
		}
	}
}
