package extsort

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Lane takes the rows of one producer.
type Lane struct {
	sorter  *Rows
	pending []uint64
	packed  memory.Buffer[uint64]
	spare   memory.Buffer[uint64]
	used    int
	count   uint64
	radix   Radix
	laneRuns[rowRun]
}

// Add adds one row.
func (l *Lane) Add(row ...uint64) {
	for _, value := range row { //nolint:staticcheck // a call to copy costs more than these few moves
		l.pending = append(l.pending, value)
	}
	if len(l.pending) >= batchRows*len(row) {
		l.packPending()
	}
}

func (l *Lane) packPending() {
	l.AddBatch(l.pending)
	l.pending = l.pending[:0]
}

// AddBatch adds a batch of rows.
func (l *Lane) AddBatch(batch []uint64) {
	layout := &l.sorter.layout
	for len(batch) > 0 {
		if l.used == len(l.packed.Items) {
			l.makeRoom()
		}
		count := min(len(batch)/layout.fields, (len(l.packed.Items)-l.used)/layout.words)
		if !layout.pack(l.packed.Items[l.used:][:count*layout.words], batch[:count*layout.fields]) {
			l.sorter.job.Fail(fmt.Errorf("%w: a row exceeds the sorter's bounds; please report it", job.ErrInternal))
		}
		l.used += count * layout.words
		l.count += uint64(count)
		batch = batch[count*layout.fields:]
	}
}

func (l *Lane) makeRoom() {
	s := l.sorter
	if l.packed.Items == nil {
		words := min(s.config.Memory/s.config.Lanes/(2*8), maxLaneWords)
		l.packed = memory.Allocate[uint64](max(words/s.layout.words, minLaneRows) * s.layout.words)
		return
	}
	// Where repeats abound, dropping them is room enough.
	if l.sort(); l.used > len(l.packed.Items)/2 {
		l.spill()
	}
}

func (l *Lane) sort() {
	if len(l.spare.Items) < l.used {
		l.spare = memory.Allocate[uint64](l.used)
	}
	data, words := l.packed.Items[:l.used], l.sorter.layout.words
	l.radix.Sort(data, l.spare.Items[:l.used], words)
	if l.sorter.config.Distinct {
		l.used = len(dropRepeats(data, words))
	}
}

func (l *Lane) spill() {
	if l.used == 0 {
		return
	}
	file := l.nextFile(l.sorter.job)
	writer := rows.NewWriter(file.File, l.sorter.layout.words)
	writer.Add(l.packed.Items[:l.used]...)
	l.runs = append(l.runs, rowRun{writer.Finish(), file})
	l.used = 0
}
