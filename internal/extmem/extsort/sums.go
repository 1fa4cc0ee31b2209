package extsort

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Sum is a count for a key of up to four fields, and one of the things that were counted.
type Sum[K rows.Row] struct {
	Key            K
	Count, Example uint64
}

// Sums adds up counts by key. Most graphs have few keys, so each worker adds
// in a hash table, and the sorter sees only what overflows it.
type Sums[K rows.Row] struct {
	budget *memory.Budget
	sorter *Sorter[Sum[K]]
	inputs []SumInput[K]
}

// A SumInput takes the counts of one worker.
type SumInput[K rows.Row] struct {
	table  memory.Buffer[Sum[K]]
	used   int
	sorter *Input[Sum[K]]
	_      [64]byte // keeps the workers out of each other's cache lines
}

// maxSumEntries keeps a hash table within the processor's caches.
const maxSumEntries = 1 << 18

// NewSums returns empty sums with a budget of their own, which must be closed. Limits has the greatest key, sum and example.
func NewSums[K rows.Row](j *job.Job, budget *memory.Budget, workers int, limits Sum[K]) *Sums[K] {
	s := &Sums[K]{budget: budget, inputs: make([]SumInput[K], workers)}
	entries := max(min(uint64(budget.Size()/2/workers/memory.SizeOf[Sum[K]]()), 4*min(limits.Count, maxSumEntries), maxSumEntries), 4)
	for i := range s.inputs {
		s.inputs[i].table = memory.Allocate[Sum[K]](budget, 1<<(bits.Len64(entries)-1))
	}
	s.sorter = New(j, budget.Rest(), Config[Sum[K]]{Max: limits, Workers: workers})
	for i := range s.inputs {
		s.inputs[i].sorter = s.sorter.Input(i)
	}
	return s
}

// Input returns the input of a worker.
func (s *Sums[K]) Input(worker int) *SumInput[K] { return &s.inputs[worker] }

// Add adds to the first input.
func (s *Sums[K]) Add(key K, count, example uint64) { s.inputs[0].Add(key, count, example) }

// Add adds a count to the sum of a key.
func (in *SumInput[K]) Add(key K, count, example uint64) {
	table := in.table.Items
	for at := cache.Hash(&key); count > 0; at++ {
		switch sum := &table[at&uint64(len(table)-1)]; {
		case sum.Count == 0:
			*sum = Sum[K]{key, count, example}
			if in.used++; in.used > len(table)/2 {
				in.flush()
			}
			return
		case cache.Equal(&sum.Key, &key):
			sum.add(count, example)
			return
		}
	}
}

// add prefers examples in an order that looks random, as the lowest ids are seldom typical.
func (s *Sum[K]) add(count, example uint64) {
	const scatter = 0x9E3779B97F4A7C15
	if s.Count += count; (example+1)*scatter < (s.Example+1)*scatter {
		s.Example = example
	}
}

func (in *SumInput[K]) flush() {
	for i := range in.table.Items {
		if sum := &in.table.Items[i]; sum.Count != 0 {
			in.sorter.Add(*sum)
			sum.Count = 0
		}
	}
	in.used = 0
}

// Sorted ends the adding and returns the sums that are not 0, in the order of their keys.
func (s *Sums[K]) Sorted() *rows.Stream[Sum[K]] {
	for i := range s.inputs {
		s.inputs[i].flush()
		s.inputs[i].table.Free()
	}
	parts, batch := s.sorter.Sorted(), make([]Sum[K], 0, batchRows)
	s.budget.Trim()
	return rows.NewStream(func() []Sum[K] {
		for batch = batch[:0]; len(batch) < batchRows && parts.Peek() != nil; {
			sum := parts.Next()
			for part := range parts.While(func(part *Sum[K]) bool { return part.Key == sum.Key }) {
				sum.add(part.Count, part.Example)
			}
			batch = append(batch, sum)
		}
		return batch
	})
}

// Table returns the sorted sums as a scratch table, and closes them.
func (s *Sums[K]) Table() rows.Table[Sum[K]] {
	defer s.Close()
	return rows.Collect(s.sorter.job, s.Sorted())
}

// Close frees their memory and disk space. It may be called again.
func (s *Sums[K]) Close() { s.budget.Release() }
