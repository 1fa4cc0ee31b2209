package schema

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
)

// lists has a list of integers for each number up to a bound. It holds one share of memory.
type lists struct{ starts, items spill.Words }

// newLists makes lists of the pairs that fill adds, in any order and with repeats.
func (c *Census) newLists(mostNumber, mostItem uint64, fill func(add func(number, item uint64))) lists {
	pairs := extsort.NewRows(c.job, extsort.Config{Memory: 4 * c.share, Bounds: []uint64{mostNumber, mostItem}, Distinct: true})
	defer pairs.Close()
	fill(func(number, item uint64) { pairs.Add(number, item) })

	l := lists{spill.NewWords(c.job, mostNumber+2, c.share/2), spill.NewWords(c.job, pairs.Count(), c.share/2)}
	sorted, count := pairs.Sorted(), uint64(0)
	for number := range mostNumber + 2 {
		l.starts.Append(count)
		for ; sorted.Peek() != nil && sorted.Peek()[0] == number; count++ {
			l.items.Append(sorted.Next()[1])
		}
	}
	return l
}

func (l lists) of(number uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for at, end := l.starts.At(number), l.starts.At(number+1); at < end; at++ {
			if !yield(l.items.At(at)) {
				return
			}
		}
	}
}

func (l lists) free() {
	l.starts.Free()
	l.items.Free()
}
