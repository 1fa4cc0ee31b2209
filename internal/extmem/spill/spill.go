// Package spill provides arrays that keep their start in memory and the rest on disk.
// They suit lookup tables that nearly always fit, such as the predicates, and
// stay correct, at a read per lookup, when one does not.
package spill

import (
	"encoding/binary"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const writeSize = 32 * memory.KiB

// Bytes is appended to by one goroutine and then read by any number.
type Bytes struct {
	job      *job.Job
	resident memory.Buffer[byte]
	used     int
	size     int64
	file     *job.File
	pending  []byte
}

// NewBytes returns an empty array that holds up to limit bytes in memory. It must be freed.
func NewBytes(j *job.Job, limit int) *Bytes {
	return &Bytes{job: j, resident: memory.Allocate[byte](limit)}
}

// Len returns the number of bytes appended.
func (b *Bytes) Len() int64 { return b.size }

// Append adds a record, which a later Read must ask for whole.
func (b *Bytes) Append(record []byte) {
	b.size += int64(len(record))
	if b.file == nil && len(record) <= len(b.resident.Items)-b.used {
		b.used += copy(b.resident.Items[b.used:], record)
		return
	}
	if b.file == nil {
		b.file = b.job.Scratch()
	}
	if len(b.pending)+len(record) > writeSize {
		b.file.Append(b.pending)
		b.pending = b.pending[:0]
	}
	if len(record) > writeSize {
		b.file.Append(record)
		return
	}
	b.pending = append(b.pending, record...)
}

// Read returns a record, either where it lies or read into *buffer.
func (b *Bytes) Read(offset int64, length int, buffer *[]byte) []byte {
	if offset < int64(b.used) || b.file == nil {
		return b.resident.Items[offset:][:length]
	}
	if unwritten := offset - (b.size - int64(len(b.pending))); unwritten >= 0 {
		return b.pending[unwritten:][:length]
	}
	if cap(*buffer) < length {
		*buffer = make([]byte, length)
	}
	b.file.Fill((*buffer)[:length], offset-int64(b.used))
	return (*buffer)[:length]
}

// Free releases the array.
func (b *Bytes) Free() {
	b.resident.Free()
	b.file.Close()
}

// Words is an array of integers with the same rules as Bytes.
type Words struct{ bytes *Bytes }

// NewWords returns an empty array for count words that holds up to limit bytes in memory.
func NewWords(j *job.Job, count uint64, limit int) Words {
	return Words{NewBytes(j, int(min(8*count, uint64(limit))))}
}

// Append adds words.
func (w Words) Append(words ...uint64) {
	for _, word := range words {
		var record [8]byte
		binary.LittleEndian.PutUint64(record[:], word)
		w.bytes.Append(record[:])
	}
}

// At returns the word with the given index.
func (w Words) At(index uint64) uint64 {
	if b := w.bytes; 8*index < uint64(b.used) {
		return binary.LittleEndian.Uint64(b.resident.Items[8*index:])
	}
	return w.spilled(index)
}

func (w Words) spilled(index uint64) uint64 {
	var buffer []byte
	return binary.LittleEndian.Uint64(w.bytes.Read(int64(8*index), 8, &buffer))
}

// Free releases the array.
func (w Words) Free() { w.bytes.Free() }
