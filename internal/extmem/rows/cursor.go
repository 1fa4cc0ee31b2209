package rows

import (
	"encoding/binary"
	"fmt"
	"iter"
	"sort"
)

// After a seek a cursor reads and decodes little, and more as the scan goes on.
const (
	fewestRowsDecoded = 8
	mostValuesDecoded = 1536
	mostPagesRead     = 16
)

// A Cursor is a stream over a table that can also seek.
type Cursor struct {
	Stream
	table Table

	window      []byte // consecutive pages, as read
	windowStart int64
	readahead   int64
	maxRead     int64

	page       page
	pageNumber int64 // of page, or -1
	row        int   // the first of page that is not yet decoded
	decoded    []uint64
	decodeRows int

	fences fences
}

// Cursor returns a cursor before the first row.
func (t Table) Cursor() *Cursor { return t.CursorWithin(mostPagesRead * PageSize) }

// CursorWithin returns a cursor that reads at most about that many bytes at once.
func (t Table) CursorWithin(bytes int) *Cursor {
	c := &Cursor{table: t, pageNumber: -1, readahead: 1, decodeRows: fewestRowsDecoded}
	c.maxRead = int64(min(max(bytes/PageSize, 1), mostPagesRead))
	c.Stream = Stream{fields: t.Fields, fill: c.decode}
	return c
}

// load makes a page the current one and reports whether it could.
func (c *Cursor) load(number int64) bool {
	if number == c.pageNumber && c.page.count > 0 {
		return true
	}
	c.pageNumber, c.page.count, c.row = number, 0, 0
	if number < c.windowStart || number >= c.windowStart+int64(len(c.window)/PageSize) {
		size := min(c.readahead, c.table.Pages-number) * PageSize
		if int64(cap(c.window)) < size+8 {
			c.window = make([]byte, size+8)
		}
		c.window, c.windowStart = c.window[:size], number
		if !c.table.File.Fill(c.window, c.table.Offset+number*PageSize) {
			c.window = c.window[:0]
			return false
		}
		c.readahead = min(2*c.readahead, c.maxRead)
	}
	data := c.window[(number-c.windowStart)*PageSize:][:PageSize]
	stored := binary.LittleEndian.Uint32(data[checksumOffset:])
	if stored != checksum(data, c.table.Seed, number) || !c.page.parse(data, c.fields) {
		c.page.count = 0
		c.table.File.Damaged(fmt.Sprintf("page %d: checksum mismatch", number))
		return false
	}
	return true
}

func (c *Cursor) decode() []uint64 {
	if c.row == c.page.count && (c.pageNumber+1 >= c.table.Pages || !c.load(c.pageNumber+1)) {
		return nil
	}
	count := min(c.decodeRows, c.page.count-c.row)
	c.decodeRows = min(2*c.decodeRows, mostValuesDecoded/c.fields)
	if cap(c.decoded) < count*c.fields {
		c.decoded = make([]uint64, c.decodeRows*c.fields)
	}
	batch := c.decoded[:count*c.fields]
	c.page.decode(batch, c.row, c.fields)
	c.row += count
	return batch
}

// Ordinal returns the number of rows before the next one.
func (c *Cursor) Ordinal() uint64 {
	if c.page.count == 0 {
		return 0
	}
	return c.page.first + uint64(c.row-len(c.batch)/c.fields)
}

// SeekOrdinal moves to the row that has that many rows before it, or to the end.
func (c *Cursor) SeekOrdinal(ordinal uint64) {
	if next := c.Ordinal(); ordinal >= next && ordinal-next < uint64(len(c.batch)/c.fields) {
		c.Consume(int(ordinal-next) * c.fields)
		return
	}
	holds := c.page.count > 0 && ordinal-c.page.first < uint64(c.page.count)
	if holds || c.findOrdinal(ordinal) {
		c.moveTo(int(min(ordinal-c.page.first, uint64(c.page.count))))
	}
}

// At returns the row with the given ordinal, or nil.
func (c *Cursor) At(ordinal uint64) []uint64 {
	c.SeekOrdinal(ordinal)
	return c.Peek()
}

// Seek moves to the first row of a sorted table whose leading fields are not less than key.
func (c *Cursor) Seek(key ...uint64) {
	holds := c.page.count > 0 && c.page.before(0, key) && !c.page.before(c.page.count-1, key)
	if holds || c.findPage(func(f *fence) bool { return Less(f.row[:len(key)], key) }) {
		c.moveTo(sort.Search(c.page.count, func(row int) bool { return !c.page.before(row, key) }))
	}
}

// SkipTo is Seek for a first field that lies ahead of every row consumed so far.
// It reads nothing if the cursor is there already.
func (c *Cursor) SkipTo(first uint64) {
	if !c.Reached(first) {
		c.Seek(first)
	}
}

// Find returns the first row of a sorted table that starts with key, or nil.
func (c *Cursor) Find(key ...uint64) []uint64 {
	c.Seek(key...)
	if row := c.Peek(); row != nil && !Less(key, row) {
		return row
	}
	return nil
}

// Matching yields the rows of a sorted table that start with key.
func (c *Cursor) Matching(key ...uint64) iter.Seq[[]uint64] {
	return func(yield func([]uint64) bool) {
		for c.Seek(key...); c.Peek() != nil && !Less(key, c.Peek()); {
			if !yield(c.Next()) {
				return
			}
		}
	}
}

func (c *Cursor) moveTo(row int) {
	c.row, c.batch, c.decodeRows = row, nil, fewestRowsDecoded
}
