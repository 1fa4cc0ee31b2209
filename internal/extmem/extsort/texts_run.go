package extsort

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A run of texts is a sequence of records:
//
//	bytes shared with the text before, length of the rest, tag   three uvarints
//	the rest
//
// The shared length is exact. Runs never outlive their job, so their place and
// checksum are kept in memory.
type textRun struct {
	*runFile
	start, end int64
	checksum   uint32
	longest    int
}

const (
	textBufferSize = 32 * memory.KiB
	maxHeaderSize  = 3 * binary.MaxVarintLen64
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (r textRun) bufferSize() int { return int(min(r.end-r.start+maxHeaderSize, textBufferSize)) }

func (r textRun) readCost() int { return textBufferSize + r.longest }

type textRunWriter struct {
	run    textRun
	buffer []byte
}

func newTextRunWriter(file *runFile) *textRunWriter {
	return &textRunWriter{run: textRun{runFile: file, start: file.Size()}}
}

func (w *textRunWriter) add(text []byte, shared int, tag uint64) {
	w.header(shared, len(text), tag)
	w.write(text[shared:])
}

func (w *textRunWriter) addParts(tag uint64, parts [][]byte) {
	length := 0
	for _, part := range parts {
		length += len(part)
	}
	w.header(0, length, tag)
	for _, part := range parts {
		w.write(part)
	}
}

func (w *textRunWriter) header(shared, length int, tag uint64) {
	w.run.longest = max(w.run.longest, length)
	w.buffer = binary.AppendUvarint(w.buffer, uint64(shared))
	w.buffer = binary.AppendUvarint(w.buffer, uint64(length-shared))
	w.buffer = binary.AppendUvarint(w.buffer, tag)
}

func (w *textRunWriter) write(data []byte) {
	long := len(data) > textBufferSize
	if long || len(w.buffer)+len(data) > 4*textBufferSize {
		w.flush(w.buffer)
		w.buffer = w.buffer[:0]
	}
	if long {
		w.flush(data)
	} else {
		w.buffer = append(w.buffer, data...)
	}
}

func (w *textRunWriter) flush(data []byte) {
	if len(data) > 0 {
		w.run.checksum = crc32.Update(w.run.checksum, castagnoli, data)
		w.run.Append(data)
	}
}

func (w *textRunWriter) finish() textRun {
	w.flush(w.buffer)
	w.run.end = w.run.Size()
	return w.run
}

type textRunReader struct {
	run      textRun // start advances as the run is read
	checksum uint32
	buffer   []byte
	unread   []byte
	leaf     int // its place in the tree of losers

	text   []byte
	shared int // with the text that the merge gave last, or ended
	tag    uint64
}

// ended is the shared length of a reader at its end, which loses every match.
const ended = -1

func (r *textRunReader) next() {
	if len(r.unread) < maxHeaderSize {
		r.refill()
	}
	if len(r.unread) == 0 {
		r.shared = ended
		return
	}
	r.shared = int(r.uvarint())
	r.text = r.text[:r.shared+int(r.uvarint())]
	r.tag = r.uvarint()
	for rest := r.text[r.shared:]; ; {
		n := copy(rest, r.unread)
		rest, r.unread = rest[n:], r.unread[n:]
		if len(rest) == 0 {
			return
		}
		if r.refill(); len(r.unread) == 0 {
			r.shared = ended
			return
		}
	}
}

func (r *textRunReader) uvarint() uint64 {
	if first := r.unread[0]; first < 0x80 {
		r.unread = r.unread[1:]
		return uint64(first)
	}
	value, size := binary.Uvarint(r.unread)
	r.unread = r.unread[size:]
	return value
}

func (r *textRunReader) refill() {
	if r.run.start == r.run.end {
		return
	}
	kept := copy(r.buffer, r.unread)
	fresh := r.buffer[kept:][:min(int64(len(r.buffer)-kept), r.run.end-r.run.start)]
	if !r.run.Fill(fresh, r.run.start) {
		r.unread = nil
		return
	}
	r.run.start += int64(len(fresh))
	r.checksum = crc32.Update(r.checksum, castagnoli, fresh)
	r.unread = r.buffer[:kept+len(fresh)]
	if r.run.start == r.run.end && r.checksum != r.run.checksum {
		r.run.Damaged("checksum mismatch")
		r.unread = nil
	}
}
