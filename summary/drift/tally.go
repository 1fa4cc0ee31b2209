package drift

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A pattern is a class, a predicate and a target. A class alone fills just the first.
type pattern [3]uint64

const (
	entryFields = len(pattern{}) + 1
	// maxEntries keeps the entries within the processor's cache.
	maxEntries = 1 << 17
)

// A tally sums sizes by pattern. Few patterns make up most of what is added, so
// each is summed in an entry, and goes to the sorter only when another takes its place.
type tally struct {
	job     *job.Job
	entries memory.Buffer[uint64] // pattern, sum
	sorter  *extsort.Rows
}

func newTally(j *job.Job, bytes int, maxField, maxSum uint64) *tally {
	entries := min(max(bytes/3/(8*entryFields), 1), maxEntries)
	bounds := []uint64{maxField, maxField, maxField, maxSum}
	return &tally{
		job: j, entries: memory.Allocate[uint64](entries * entryFields),
		sorter: extsort.NewRows(j, extsort.Config{Memory: bytes - 8*entries*entryFields, Bounds: bounds}),
	}
}

func (t *tally) add(p pattern, size uint64) {
	const odd = 0x9E3779B97F4A7C15
	index, _ := bits.Mul64(((p[0]*odd+p[1])*odd+p[2])*odd, uint64(len(t.entries.Items)/entryFields))
	entry := t.entries.Items[int(index)*entryFields:][:entryFields]
	if entry[0] != p[0] || entry[1] != p[1] || entry[2] != p[2] {
		t.empty(entry)
		entry[0], entry[1], entry[2] = p[0], p[1], p[2]
	}
	entry[3] += size
}

func (t *tally) empty(entry []uint64) {
	if entry[3] > 0 {
		t.sorter.Add(entry...)
		entry[3] = 0
	}
}

// table ends the adding. Its rows are the first keyFields of a pattern and the sum.
func (t *tally) table(keyFields int) rows.Table {
	for rest := t.entries.Items; len(rest) > 0; rest = rest[entryFields:] {
		t.empty(rest[:entryFields])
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
	t.entries.Free()
	t.sorter.Close()
}
