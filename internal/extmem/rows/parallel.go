package rows

import (
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/internal/job"
)

// A ParallelWriter takes numbered batches of rows from several workers, and gives them back in the order of their numbers.
type ParallelWriter[R Row] struct {
	writers []*Writer[R]
	job     *job.Job
	mutex   sync.Mutex
	batches []placedBatch // by number
}

type placedBatch struct{ worker, rows int32 }

// NewParallelWriter returns a writer with a scratch file for each worker that uses it.
func NewParallelWriter[R Row](j *job.Job, workers int) *ParallelWriter[R] {
	return &ParallelWriter[R]{job: j, writers: make([]*Writer[R], workers)}
}

// Add adds a batch. The numbers of one worker must ascend.
func (p *ParallelWriter[R]) Add(worker int, number uint64, batch []R) {
	if p.writers[worker] == nil {
		p.writers[worker] = NewScratch[R](p.job)
	}
	p.writers[worker].AddBatch(batch)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for uint64(len(p.batches)) <= number {
		p.batches = append(p.batches, placedBatch{})
	}
	p.batches[number] = placedBatch{int32(worker), int32(len(batch))}
}

// Finish returns a stream with the batches as they were added, but for empty ones. It closes the files at its end.
func (p *ParallelWriter[R]) Finish() *Stream[R] {
	tables, streams := make([]Table[R], len(p.writers)), make([]*Stream[R], len(p.writers))
	for worker, writer := range p.writers {
		if writer != nil {
			tables[worker] = writer.Finish()
			streams[worker] = tables[worker].Scan()
		}
	}
	var buffer []R
	return NewStream(func() []R {
		for len(p.batches) > 0 {
			next := p.batches[0]
			if p.batches = p.batches[1:]; next.rows > 0 {
				buffer = slices.Grow(buffer[:0], int(next.rows))[:next.rows]
				return streams[next.worker].Read(buffer)
			}
		}
		for _, table := range tables {
			table.Close()
		}
		return nil
	})
}
