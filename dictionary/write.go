package dictionary

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	// bundleSize is how much text one goroutine compresses at a time.
	bundleSize = 128 * memory.KiB
	// segmentSize bounds a table, whose block index Pebble holds in memory while writing.
	segmentSize = 256 * memory.MiB
)

// A Writer builds segments from keys in ascending order. Pages are compressed in
// the background and written in order.
type Writer struct {
	folder    Folder
	segments  Segments
	next      uint64
	unordered bool // the caller fills the index, and the segment must not end before that

	pages, index *tableWriter
	segmentFirst uint64

	bundles   []bundle // a ring; the current one is being filled
	current   int
	pageStart int
	pageFirst uint64
	lastKey   []byte
	tableKey  []byte
}

type bundle struct {
	text, compressed []byte
	pieces           []piece
	compressing      sync.WaitGroup
}

type piece struct {
	last               uint64
	number             uint32
	end, compressedEnd int
}

// NewWriter returns a writer whose ids start at first.
func NewWriter(folder Folder, first uint64) *Writer {
	return &Writer{folder: folder, next: first, pageFirst: first, bundles: make([]bundle, 2*folder.Job().Threads)}
}

// Add adds a key that has at least shared bytes in common with the one before, and returns its id.
func (w *Writer) Add(key []byte, shared int) uint64 {
	long := len(key) > pieceSize
	if long {
		w.endPage()
	}
	b := &w.bundles[w.current]
	if w.next == w.pageFirst {
		b.text, shared = binary.AppendUvarint(b.text, w.next), 0
	}
	b.text = binary.AppendUvarint(b.text, uint64(shared))
	b.text = binary.AppendUvarint(b.text, uint64(len(key)-shared))
	if shared < indexedLength {
		w.lastKey = append(w.lastKey[:shared], indexedPart(key)[shared:]...)
	}
	w.next++
	if long {
		w.addPieces(key)
		return w.next - 1
	}
	b.text = append(b.text, key[shared:]...)
	if len(b.text)-w.pageStart >= pageSize || w.next-w.pageFirst == maxPageKeys {
		w.endPage()
	}
	return w.next - 1
}

func (w *Writer) addPieces(key []byte) {
	w.indexPage()
	w.endPiece(0)
	for number := uint32(1); len(key) > 0; number++ {
		b, size := &w.bundles[w.current], min(len(key), pieceSize)
		b.text, key = append(b.text, key[:size]...), key[size:]
		w.endPiece(number)
	}
	w.endFullSegment()
}

func (w *Writer) endPage() {
	if w.next > w.pageFirst {
		w.indexPage()
		w.endPiece(0)
		w.endFullSegment()
	}
}

func (w *Writer) indexPage() {
	if w.pages == nil {
		w.pages, w.index = newTableWriter(w.folder.Create("sst")), newTableWriter(w.folder.Create("sst"))
		w.segmentFirst = w.pageFirst
	}
	if !w.unordered {
		w.tableKey = appendEntry(w.tableKey[:0], w.lastKey, w.pageFirst)
		w.index.set(w.tableKey, nil)
	}
	w.pageFirst = w.next
}

func (w *Writer) endPiece(number uint32) {
	b := &w.bundles[w.current]
	b.pieces = append(b.pieces, piece{last: w.next - 1, number: number, end: len(b.text)})
	w.pageStart = len(b.text)
	if len(b.text) >= bundleSize {
		w.rotate()
	}
}

// rotate starts compressing the current bundle, and writes out the oldest to take its place.
func (w *Writer) rotate() {
	if full := &w.bundles[w.current]; len(full.pieces) > 0 {
		full.compressing.Go(func() { w.folder.Job().Run(full.compress) })
	}
	w.current, w.pageStart = (w.current+1)%len(w.bundles), 0
	oldest := &w.bundles[w.current]
	oldest.compressing.Wait()
	start := 0
	for _, p := range oldest.pieces {
		w.tableKey = pieceKey(w.tableKey[:0], p.last, p.number)
		w.pages.set(w.tableKey, oldest.compressed[start:p.compressedEnd])
		start = p.compressedEnd
	}
	oldest.text, oldest.compressed, oldest.pieces = oldest.text[:0], oldest.compressed[:0], oldest.pieces[:0]
}

func (b *bundle) compress() {
	start := 0
	for i := range b.pieces {
		p := &b.pieces[i]
		b.compressed = compress(b.compressed, b.text[start:p.end])
		start, p.compressedEnd = p.end, len(b.compressed)
	}
}

func (w *Writer) endFullSegment() {
	if w.pages.file.Size() >= segmentSize && !w.unordered {
		w.endSegment()
	}
}

func (w *Writer) endSegment() {
	for range w.bundles {
		w.rotate()
	}
	w.segments = append(w.segments, Segment{w.segmentFirst, w.next - w.segmentFirst, w.pages.finish(), w.index.finish(), w.unordered})
	w.pages, w.index = nil, nil
}

// Finish writes what is left and returns the segments.
func (w *Writer) Finish() Segments {
	if w.endPage(); w.pages != nil {
		w.endSegment()
	}
	return w.segments
}

const (
	// segmentGrowth is how many times as large a segment is as the next that updates added.
	segmentGrowth = 4
	// smallSegment is the size below which joining costs less than opening another segment.
	smallSegment = 4096
)

// Compact joins the last segment with those before it that are not much larger,
// so that many updates leave few segments. Every key keeps its id.
func Compact(folder Folder, segments Segments) Segments {
	kept := len(segments) - 1
	size := max(segments[kept].Pages.Size, smallSegment)
	for ; kept > 0 && segments[kept-1].Pages.Size <= segmentGrowth*size && size < segmentSize/16; kept-- {
		size += segments[kept-1].Pages.Size
	}
	if kept == len(segments)-1 {
		return segments
	}

	j := folder.Job()
	entries := extsort.NewTexts(j, j.Budget.Share(4), 1)
	defer entries.Close()
	keys := NewCursor(folder, segments)
	defer keys.Close()
	w := NewWriter(folder, segments[kept].First)
	w.unordered = true
	var previous, entry []byte
	for id := segments[kept].First; id < segments.Count() && !j.Failed(); id++ {
		key := keys.Key(id)
		w.Add(key, extsort.CommonPrefix(previous, key))
		previous = append(previous[:0], indexedPart(key)...)
		entry = appendEntry(entry[:0], key, id)
		entries.Input(0).Add(entry)
	}
	w.endPage()
	for sorted := entries.Sorted(); sorted.Next(); {
		w.index.set(sorted.Text, nil)
	}
	return slices.Concat(segments[:kept], w.Finish())
}
