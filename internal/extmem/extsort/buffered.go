package extsort

import (
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Buffered sorts one set of rows after another, and drops repeats. Small sets cost no more than
// a sort in memory, and one that outgrows the buffer goes through a Sorter.
type Buffered[R rows.Row] struct {
	job     *job.Job
	budget  *memory.Budget
	max     R
	held    []R
	maxHeld int
	set     Set[R]
	sorter  *Sorter[R]
}

// NewBuffered returns a sorter for rows up to max that holds up to maxHeld of them on the Go heap.
// It takes from the budget only while a set is larger.
func NewBuffered[R rows.Row](j *job.Job, budget *memory.Budget, maxRow R, maxHeld int) *Buffered[R] {
	return &Buffered[R]{job: j, budget: budget, max: maxRow, maxHeld: min(max(budget.Size()/(4*memory.SizeOf[R]()), 4), maxHeld)}
}

// Add adds a row to the current set.
func (b *Buffered[R]) Add(row R) {
	if len(b.held) == b.maxHeld {
		b.spill()
	}
	b.held = append(b.held, row)
}

func (b *Buffered[R]) spill() {
	if b.sorter == nil {
		b.sorter = New(b.job, b.budget.Rest(), Config[R]{Max: b.max, Distinct: true})
	}
	b.sorter.Input(0).AddBatch(b.held)
	b.held = b.held[:0]
}

// Drain gives visit the current set in order, in batches, and starts the next. Nothing may be added meanwhile.
func (b *Buffered[R]) Drain(visit func([]R)) {
	if b.sorter == nil {
		visit(b.set.Sort(b.held))
	} else {
		b.spill()
		for batch := range b.sorter.Sorted().Batches {
			visit(batch)
		}
	}
	b.Reset()
}

// Reset drops the current set.
func (b *Buffered[R]) Reset() {
	if b.sorter != nil {
		b.sorter.Close()
	}
	b.held, b.sorter = b.held[:0], nil
}
