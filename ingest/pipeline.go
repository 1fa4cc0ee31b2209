package ingest

import (
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	maxChunk        = 256 * memory.KiB
	minChunk        = memory.KiB
	chunksPerWorker = 4
	// prefixSlack is room for the blank node prefixes of one statement.
	prefixSlack = 64 * memory.KiB
)

// A pipeline shares reading and parsing among its workers. Only one can read at
// a time, so reading comes first: a worker parses only when it cannot read.
type pipeline struct {
	job         *job.Job
	reader      *input.Reader
	longestTerm int
	workers     []*worker
	// batchMemory is what the workers' batches and the reader share.
	batchMemory int

	mutex   sync.Mutex
	changed sync.Cond
	free    [][]byte // buffers to read into
	queue   []task   // chunks to parse
	reading bool     // a worker is in the reader
	ended   bool     // nothing more is to be read
	issued  int64    // tasks so far

	// Chunks finish out of order, and the error to report is the input's first.
	err        error
	failedTask int64
}

// A task is to read into buffer or, once that is done, to parse chunk.
type task struct {
	number int64 // in the order of the input
	buffer []byte
	chunk  input.Chunk
}

type worker struct {
	busy    sync.Mutex // held while the batcher is in use
	batcher *batcher
	parser  input.ChunkParser
	scratch []byte
}

// readBatches parses all input into batches, whose terms it adds to the sorter. It also counts the statements.
func readBatches(j *job.Job, reader *input.Reader, terms *extsort.Texts, longestTerm int) (*batches, int64) {
	budget := j.Budget.Rest()
	defer budget.Release()
	p := &pipeline{job: j, reader: reader, longestTerm: longestTerm}
	p.changed.L = &p.mutex
	chunkSize := chunkSize(j)
	for range j.Threads {
		p.free = slices.AppendSeq(p.free, slices.Chunk(memory.Allocate[byte](budget, chunksPerWorker*chunkSize).Items, chunkSize))
		p.workers = append(p.workers, &worker{scratch: memory.Allocate[byte](budget, ntriples.MaxExpansion*chunkSize+prefixSlack).Items})
	}
	p.batchMemory = budget.Available()
	all := newBatches(p.batchMemory / j.Threads)
	for number, w := range p.workers {
		w.batcher = newBatcher(j, budget, all, terms.Input(number))
	}
	budget.Trim() // what the batches give up goes to the reader
	reader.MakeRoom = p.makeRoom
	j.Workers(j.Threads, func(number int) { p.work(p.workers[number]) })
	j.Fail(p.err)

	var read int64
	for _, w := range p.workers {
		read += w.parser.Read
	}
	return all, read
}

func chunkSize(j *job.Job) int { return min(max(j.Budget.Size()/j.Threads/64, minChunk), maxChunk) }

// makeRoom shrinks all batches so that the reader can hold that many bytes. Few
// inputs need much, so the room is not kept free until one does.
func (p *pipeline) makeRoom(bytes int) {
	for _, w := range p.workers {
		w.exclusively(func() { w.batcher.shrink(max(p.batchMemory-bytes, p.batchMemory/8) / len(p.workers)) })
	}
}

func (w *worker) exclusively(work func()) {
	w.busy.Lock()
	defer w.busy.Unlock()
	work()
}

func (p *pipeline) work(w *worker) {
	defer p.end()
	for t, ok := p.take(); ok; t, ok = p.take() {
		if t.chunk.Text == nil {
			p.read(w, t)
			continue
		}
		err := p.parse(w, t.chunk, w.scratch)
		p.mutex.Lock()
		p.retire(t, err)
		p.mutex.Unlock()
	}
	p.end() // before the last batch is sorted, so that the others sort theirs meanwhile
	w.exclusively(w.batcher.endBatch)
}

// read queues the next chunk. A long one lies in the reader's own buffer, so it is parsed before anyone reads on.
func (p *pipeline) read(w *worker, t task) {
	chunk, ok, err := p.reader.Next(t.buffer)
	if chunk.Long {
		scratch := memory.Allocate[byte](p.reader.Budget, p.longestTerm+input.LineSlack)
		defer scratch.Free()
		err = p.parse(w, chunk, scratch.Items)
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.reading, p.ended = false, p.ended || !ok
	if t.chunk = chunk; ok && !chunk.Long {
		p.queue = append(p.queue, t)
		p.changed.Signal()
	} else {
		p.retire(t, err)
	}
}

// take waits for a task, and reports false when none is left.
func (p *pipeline) take() (task, bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.job.Failed() {
		switch {
		case !p.ended && !p.reading && len(p.free) > 0:
			buffer := p.free[len(p.free)-1]
			p.free, p.reading = p.free[:len(p.free)-1], true
			p.issued++
			return task{number: p.issued, buffer: buffer}, true
		case len(p.queue) > 0:
			t := p.queue[0]
			p.queue = append(p.queue[:0], p.queue[1:]...)
			return t, true
		case p.ended:
			return task{}, false
		}
		p.changed.Wait()
	}
	return task{}, false
}

// retire frees a task's buffer and notes its error. The caller holds the mutex.
func (p *pipeline) retire(t task, err error) {
	p.free = append(p.free, t.buffer)
	if err != nil && (p.err == nil || t.number < p.failedTask) {
		p.err, p.failedTask, p.ended = err, t.number, true
		p.reader.Interrupt()
	}
	p.changed.Signal()
}

// end wakes the other workers when one leaves, for whatever reason.
func (p *pipeline) end() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.ended = true
	p.changed.Broadcast()
}

func (p *pipeline) parse(w *worker, chunk input.Chunk, scratch []byte) (err error) {
	w.exclusively(func() { err = w.parser.Parse(chunk, scratch, &p.reader.Problems, w.batcher.add) })
	return err
}
