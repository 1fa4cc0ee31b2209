package drift

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A pattern is the words of a class, a predicate and a target. A class alone fills just the first.
type pattern [3]uint64

const (
	slotWords = len(pattern{}) + 1
	// mostSlots keeps the slots within the processor's cache.
	mostSlots = 1 << 17
)

// A tally sums sizes by pattern. Few patterns make up most of what is added, so
// each is summed in a slot, and goes to the sorter only when another takes its place.
type tally struct {
	job    *job.Job
	slots  memory.Buffer[uint64] // pattern, sum
	sorter *extsort.Rows
}

func newTally(j *job.Job, bytes int, greatestWord, greatestSum uint64) *tally {
	slots := min(max(bytes/3/(8*slotWords), 1), mostSlots)
	bounds := []uint64{greatestWord, greatestWord, greatestWord, greatestSum}
	return &tally{
		job: j, slots: memory.Allocate[uint64](slots * slotWords),
		sorter: extsort.NewRows(j, extsort.Config{Memory: bytes - 8*slots*slotWords, Bounds: bounds}),
	}
}

func (t *tally) add(p pattern, size uint64) {
	const odd = 0x9E3779B97F4A7C15
	index, _ := bits.Mul64(((p[0]*odd+p[1])*odd+p[2])*odd, uint64(len(t.slots.Items)/slotWords))
	slot := t.slots.Items[int(index)*slotWords:][:slotWords]
	if slot[0] != p[0] || slot[1] != p[1] || slot[2] != p[2] {
		t.empty(slot)
		slot[0], slot[1], slot[2] = p[0], p[1], p[2]
	}
	slot[3] += size
}

func (t *tally) empty(slot []uint64) {
	if slot[3] > 0 {
		t.sorter.Add(slot...)
		slot[3] = 0
	}
}

// table ends the adding. Its rows are the first keyFields of a pattern and the sum.
func (t *tally) table(keyFields int) rows.Table {
	for rest := t.slots.Items; len(rest) > 0; rest = rest[slotWords:] {
		t.empty(rest[:slotWords])
	}
	table, sorted := rows.NewWriter(t.job.Scratch(), keyFields+1), t.sorter.Sorted()
	summed := make([]uint64, keyFields+1)
	for sorted.Peek() != nil {
		p, sum := pattern(sorted.Peek()), uint64(0)
		for row := sorted.Peek(); row != nil && pattern(row) == p; row = sorted.Peek() {
			sum += sorted.Next()[3]
		}
		copy(summed, p[:keyFields])
		summed[keyFields] = sum
		table.Add(summed...)
	}
	return table.Finish()
}

func (t *tally) close() {
	t.slots.Free()
	t.sorter.Close()
}
