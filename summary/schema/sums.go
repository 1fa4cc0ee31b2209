package schema

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A row of sums is a key, then a count, then one of the nodes that were counted.
const (
	countField = iota + 4
	exampleField
	sumFields
)

type key = [countField]uint64

// sums adds up counts by key. Most graphs have few keys, so each lane adds
// in a hash table, and the external sorter sees only what overflows it.
type sums struct {
	census *Census
	sorter *extsort.Rows
	lanes  []sumLane
}

type sumLane struct {
	slots memory.Buffer[[sumFields]uint64]
	used  int
	out   *extsort.Lane
	_     [64]byte // keeps lanes out of each other's cache lines
}

func (c *Census) newSums(bounds key, lanes, bytes int) *sums {
	const slotSize, mostSlots = 8 * sumFields, 1 << 18
	s := &sums{census: c, lanes: make([]sumLane, lanes)}
	s.sorter = extsort.NewRows(c.job, extsort.Config{
		Memory: bytes / 2, Lanes: lanes, Bounds: append(bounds[:], max(c.graph.Triples, c.graph.Nodes), c.graph.Terms.Count()),
	})
	slots := max(min(uint64(bytes/2/lanes/slotSize), 4*c.graph.Triples, mostSlots), 4)
	for i := range s.lanes {
		s.lanes[i] = sumLane{slots: memory.Allocate[[sumFields]uint64](1 << (bits.Len64(slots) - 1)), out: s.sorter.Lane(i)}
	}
	return s
}

func (s *sums) add(k key, count, example uint64) {
	s.lanes[0].add(k[0], k[1], k[2], k[3], count, example)
}

func (l *sumLane) add(a, b, c, d, count, example uint64) {
	slots := l.slots.Items
	at := (a*0x9E3779B97F4A7C15 + b*0xC2B2AE3D27D4EB4F + c*0x165667B19E3779F9 + d*0xD6E8FEB86659FD93) >> 40
	for ; count > 0; at++ {
		switch slot := &slots[at&uint64(len(slots)-1)]; {
		case slot[countField] == 0:
			*slot = [sumFields]uint64{a, b, c, d, count, example}
			l.used++
			if l.used > len(slots)/2 {
				l.flush()
			}
			return
		case (slot[0]^a)|(slot[1]^b)|(slot[2]^c)|(slot[3]^d) == 0:
			slot[countField], slot[exampleField] = slot[countField]+count, betterExample(slot[exampleField], example)
			return
		}
	}
}

// betterExample prefers nodes in an order that looks random, as the first in the dictionary are seldom typical.
func betterExample(a, b uint64) uint64 {
	if exampleOrder(b) < exampleOrder(a) {
		return b
	}
	return a
}

func exampleOrder(node uint64) uint64 { return (node + 1) * 0x9E3779B97F4A7C15 }

func (l *sumLane) flush() {
	for i := range l.slots.Items {
		if slot := &l.slots.Items[i]; slot[countField] != 0 {
			l.out.Add(slot[:]...)
			slot[countField] = 0
		}
	}
	l.used = 0
}

// finish returns a sorted table with a row for each key, and releases the sums.
func (s *sums) finish() rows.Table {
	defer s.sorter.Close()
	for i := range s.lanes {
		s.lanes[i].flush()
		s.lanes[i].slots.Free()
	}
	table := s.census.newTable(sumFields)
	for sorted := s.sorter.Sorted(); sorted.Peek() != nil; {
		sum := [sumFields]uint64(sorted.Next())
		for row := sorted.Peek(); row != nil && key(row) == key(sum[:]); row = sorted.Peek() {
			sum[countField], sum[exampleField] = sum[countField]+row[countField], betterExample(sum[exampleField], row[exampleField])
			sorted.Next()
		}
		table.Add(sum[:]...)
	}
	return table.Finish()
}
