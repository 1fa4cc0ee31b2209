package intern

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func TestEqualHashesDoNotMergeTexts(t *testing.T) {
	set := NewSet(memory.NewBudget(memory.MiB))
	defer set.Free()
	for round := range 2 {
		for number := range uint32(300) {
			entry, added := set.Intern(fmt.Append(nil, number), 42)
			if added != (round == 0) || set.Number(entry) != number {
				t.Fatalf("round %d: text %d has number %d", round, number, set.Number(entry))
			}
		}
	}
}

func TestSetIsFullWithinItsLimit(t *testing.T) {
	set := NewSet(memory.NewBudget(memory.MiB))
	defer set.Free()
	for !set.Full() {
		text := fmt.Append(nil, set.Count())
		set.Intern(text, Hash(text))
	}
	if size := set.used + 8*len(set.slots); size > memory.MiB || set.Count() > MaxTexts(memory.MiB) {
		t.Errorf("%d texts take %d bytes", set.Count(), size)
	}
}

func BenchmarkIntern(b *testing.B) {
	const count, batch = 1 << 21, 128
	r, texts, hashes := rand.New(rand.NewPCG(1, 0)), make([][]byte, count), make([]uint64, batch)
	for i := range texts {
		texts[i] = fmt.Appendf(nil, "<http://example.org/resource/%d>", r.IntN(count/2))
	}
	for b.Loop() {
		set := NewSet(memory.NewBudget(256 * memory.MiB))
		for rest := texts; len(rest) > 0; rest = rest[batch:] {
			for i := range hashes {
				hashes[i] = Hash(rest[i])
			}
			set.Expect(hashes)
			for i, hash := range hashes {
				set.Intern(rest[i], hash)
			}
		}
		set.Free()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/term")
}
