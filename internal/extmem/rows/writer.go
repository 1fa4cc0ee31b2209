package rows

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	// pagesPerWrite is how many pages are gathered for one system call.
	pagesPerWrite    = 16
	maxPendingValues = maxPageValues + maxPageValues/2
)

// A Shape is what must be known of a table to read it.
type Shape struct {
	Fields int    `json:"fields"`
	Rows   uint64 `json:"rows"`
	Pages  int64  `json:"pages"`
	Seed   uint32 `json:"seed"`
}

// Bytes returns the size of the table on disk.
func (s Shape) Bytes() int64 { return s.Pages * PageSize }

// An Extent is where a table lies.
type Extent struct {
	Shape
	File   *job.File
	Offset int64
	bounds []uint64 // see Within
}

// A Table is a finished table. It never changes and may be read concurrently.
type Table[R Row] struct{ Extent }

// Within returns the table with a bound on each field. A page that is laid out for
// greater values is then damaged. That costs nothing per row; only Verify looks at each.
func (t Table[R]) Within(greatest R) Table[R] {
	t.bounds = Words(&greatest)
	return t
}

// Close closes the table's file, which frees the disk space of a scratch table.
func (t Table[R]) Close() { t.File.Close() }

// A Writer appends a table to a file that nothing else writes to meanwhile.
type Writer[R Row] struct {
	pageWriter
	pending []R
}

// NewWriter starts a table at the end of file.
func NewWriter[R Row](file *job.File) *Writer[R] { return newWriter[R](file, Fields[R]()) }

// NewScratch starts a table in a scratch file of its own.
func NewScratch[R Row](j *job.Job) *Writer[R] { return NewWriter[R](j.Scratch()) }

// NewWordWriter is NewWriter for rows whose length is not known until run time. They
// are added as their fields, in whole rows, and their table can only be scanned.
func NewWordWriter(file *job.File, fields int) *Writer[uint64] {
	return newWriter[uint64](file, fields)
}

func newWriter[R Row](file *job.File, fields int) *Writer[R] {
	return &Writer[R]{pageWriter: pageWriter{table: Extent{Shape: Shape{Fields: fields, Seed: rand.Uint32()}, File: file, Offset: file.Size()}}}
}

// Collect writes the rest of a stream to a scratch table.
func Collect[R Row](j *job.Job, stream *Stream[R]) Table[R] {
	return NewScratch[R](j).FinishWith(stream)
}

// Add appends a row.
func (w *Writer[R]) Add(row R) {
	if w.pending = append(w.pending, row); len(w.pending)*memory.SizeOf[R]() >= 8*maxPendingValues {
		w.encode(w.pending)
	}
}

// AddBatch appends rows. Most of a large batch is encoded where it lies.
func (w *Writer[R]) AddBatch(batch []R) {
	if len(batch)*memory.SizeOf[R]() > 8*maxPageValues {
		w.writePages(memory.View[uint64](w.pending), 0)
		w.encode(batch)
	} else if w.pending = append(w.pending, batch...); len(w.pending)*memory.SizeOf[R]() >= 8*maxPendingValues {
		w.encode(w.pending)
	}
}

// encode writes pages, and leaves pending the last rows, which may not fill one.
func (w *Writer[R]) encode(batch []R) {
	w.pending = append(w.pending[:0], memory.View[R](w.writePages(memory.View[uint64](batch), maxPageValues/2))...)
}

// Failed reports whether the writer's job has failed.
func (w *Writer[R]) Failed() bool { return w.table.File.Job().Failed() }

// Finish writes the last rows and returns the table.
func (w *Writer[R]) Finish() Table[R] {
	w.writePages(memory.View[uint64](w.pending), 0)
	w.flush()
	w.pending, w.pages = nil, nil
	return Table[R]{w.table}
}

// FinishWith is Finish after adding the rest of a stream.
func (w *Writer[R]) FinishWith(stream *Stream[R]) Table[R] {
	for batch := range stream.Batches {
		w.AddBatch(batch)
	}
	return w.Finish()
}

// A pageWriter is the part of a Writer that does not depend on the type of row.
type pageWriter struct {
	table Extent
	pages []byte
}

// writePages encodes rows until at most keep values are left, and returns those.
func (w *pageWriter) writePages(batch []uint64, keep int) []uint64 {
	table := &w.table
	for len(batch) > keep {
		count, frame := fillPage(batch, table.Fields)
		w.pages = slices.Grow(w.pages, PageSize)[:len(w.pages)+PageSize]
		data := w.pages[len(w.pages)-PageSize:]
		clear(data)
		encodePage(data, batch[:count*table.Fields], table.Fields, &frame)
		binary.LittleEndian.PutUint64(data[trailerOffset:], table.Rows)
		binary.LittleEndian.PutUint32(data[checksumOffset:], checksum(data, table.Seed, table.Pages))
		batch = batch[count*table.Fields:]
		table.Rows += uint64(count)
		table.Pages++
		if len(w.pages) == pagesPerWrite*PageSize {
			w.flush()
		}
	}
	return batch
}

func (w *pageWriter) flush() {
	if len(w.pages) > 0 {
		w.table.File.Append(w.pages)
		w.pages = w.pages[:0]
	}
}
