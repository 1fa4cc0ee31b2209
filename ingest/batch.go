package ingest

import (
	"math/bits"
	"sync"

	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	smallestBatchMemory = 4 * memory.KiB
	largestBatchMemory  = 512 * memory.MiB
)

// A batch is some triples whose terms are numbered from 0.
type batch struct {
	terms   int
	triples rows.Table
}

// batches lists the batches of all workers. A term's tag is its batch's place
// in the list, shifted left by numberBits, plus its number in the batch.
type batches struct {
	memory     int // of one batch
	numberBits int

	mutex sync.Mutex
	list  []batch
}

func newBatches(bytes int) *batches {
	bytes = min(max(bytes, smallestBatchMemory), largestBatchMemory)
	return &batches{memory: bytes, numberBits: bits.Len(uint(intern.MostTexts(bytes)))}
}

func (b *batches) reserve() int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.list = append(b.list, batch{})
	return len(b.list) - 1
}

func (b *batches) set(place int, finished batch) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.list[place] = finished
}

func (b *batches) firstTag(place int) uint64 { return uint64(place) << b.numberBits }

// termCounts returns the terms of all batches together, and of the largest.
func (b *batches) termCounts() (total, most int) {
	for _, batch := range b.list {
		total, most = total+batch.terms, max(most, batch.terms)
	}
	return total, most
}

func (b *batches) closeFiles() {
	for _, batch := range b.list {
		batch.triples.File.Close()
	}
}

// A batchQueue hands out the batches in the order in which their ids were sorted.
type batchQueue struct {
	mutex   sync.Mutex
	batches []batch
	ids     *rows.Stream
}

// take returns the triples of the next batch, and sets idOf for its terms' numbers.
func (q *batchQueue) take(idOf []uint64) (rows.Table, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if len(q.batches) == 0 {
		return rows.Table{}, false
	}
	next := q.batches[0]
	q.batches = q.batches[1:]
	for number := range next.terms {
		row := q.ids.Next()
		if row == nil {
			return rows.Table{}, false
		}
		idOf[number] = row[1]
	}
	return next.triples, true
}
