package rows

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/rdfsum/rdfsum/internal/job"
)

// pagesPerWrite is how many pages are gathered for one system call.
const pagesPerWrite = 16

// A Shape is what must be known of a table to read it.
type Shape struct {
	Fields int    `json:"fields"`
	Rows   uint64 `json:"rows"`
	Pages  int64  `json:"pages"`
	Seed   uint32 `json:"seed"`
}

// Bytes returns the size of the table on disk.
func (s Shape) Bytes() int64 { return s.Pages * PageSize }

// A Table is a finished table. It never changes and may be read concurrently.
type Table struct {
	Shape
	File   *job.File
	Offset int64
}

// A Writer appends a table to a file that nothing else writes to meanwhile.
type Writer struct {
	table   Table
	pending []uint64
	pages   []byte
}

// NewWriter starts a table at the end of file.
func NewWriter(file *job.File, fields int) *Writer {
	return &Writer{table: Table{Shape: Shape{Fields: fields, Seed: rand.Uint32()}, File: file, Offset: file.Size()}}
}

// Add appends one row or a whole batch.
func (w *Writer) Add(values ...uint64) {
	if len(values) > maxPageValues {
		w.addLarge(values)
		return
	}
	w.pending = append(w.pending, values...)
	if len(w.pending) >= maxPageValues+maxPageValues/2 {
		w.pending = append(w.pending[:0], w.writePages(w.pending, maxPageValues/2)...)
	}
}

// addLarge encodes most of a large batch where it lies.
func (w *Writer) addLarge(batch []uint64) {
	w.writePages(w.pending, 0)
	w.pending = append(w.pending[:0], w.writePages(batch, maxPageValues/2)...)
}

// writePages encodes rows until at most keep values are left, and returns those.
func (w *Writer) writePages(batch []uint64, keep int) []uint64 {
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

func (w *Writer) flush() {
	if len(w.pages) > 0 {
		w.table.File.Append(w.pages)
		w.pages = w.pages[:0]
	}
}

// AddAll appends the rest of a stream.
func (w *Writer) AddAll(stream *Stream) {
	for batch := range stream.Batches {
		w.Add(batch...)
	}
}

// Failed reports whether the writer's job has failed.
func (w *Writer) Failed() bool { return w.table.File.Job().Failed() }

// Finish writes the last rows and returns the table.
func (w *Writer) Finish() Table {
	w.writePages(w.pending, 0)
	w.flush()
	w.pending, w.pages = nil, nil
	return w.table
}
