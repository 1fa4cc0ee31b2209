package rows

import (
	"fmt"
	"iter"
	"sort"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// After a seek a cursor reads and decodes little, and more as the scan goes on.
const (
	minRowsDecoded   = 8
	maxValuesDecoded = 1536
)

// A Cursor is a stream over a table that can also seek. A key is the leading fields of a row.
type Cursor[R Row] struct {
	Stream[R]
	pager      pager
	row        int // the first of the current page that is not yet decoded
	decoded    []uint64
	decodeRows int
}

// Cursor returns a cursor before the first row.
func (t Table[R]) Cursor() *Cursor[R] { return t.CursorWithin(maxPagesRead * PageSize) }

// Scan returns the stream of all rows.
func (t Table[R]) Scan() *Stream[R] { return &t.Cursor().Stream }

// CursorWithin returns a cursor that reads at most about that many bytes at once.
func (t Table[R]) CursorWithin(bytes int) *Cursor[R] {
	c := &Cursor[R]{decodeRows: minRowsDecoded, pager: pager{
		Extent: t.Extent, pageNumber: -1, readahead: 1, maxRead: int64(min(max(bytes/PageSize, 1), maxPagesRead)),
		fences: cache.New[fence](maxFences),
	}}
	c.fill = c.decode
	return c
}

func (c *Cursor[R]) decode() []R {
	p := &c.pager
	if c.row >= p.page.count {
		if p.pageNumber+1 >= p.Pages || !p.load(p.pageNumber+1) {
			return nil
		}
		c.row = 0
	}
	count := min(c.decodeRows, p.page.count-c.row)
	c.decodeRows = min(2*c.decodeRows, maxValuesDecoded/p.Fields)
	if cap(c.decoded) < count*p.Fields {
		c.decoded = make([]uint64, c.decodeRows*p.Fields)
	}
	batch := c.decoded[:count*p.Fields]
	p.page.decode(batch, c.row, p.Fields)
	c.row += count
	return memory.View[R](batch)
}

// Ordinal returns the number of rows before the next one.
func (c *Cursor[R]) Ordinal() uint64 {
	if c.pager.page.count == 0 {
		return 0
	}
	return c.pager.page.first + uint64(c.row-len(c.batch))
}

// SeekOrdinal moves to the row that has that many rows before it, or to the end.
func (c *Cursor[R]) SeekOrdinal(ordinal uint64) {
	if ahead := ordinal - c.Ordinal(); ahead < uint64(len(c.batch)) {
		c.Consume(int(ahead))
		return
	}
	page := &c.pager.page
	if c.batch = nil; ordinal-page.first < uint64(page.count) || c.pager.findOrdinal(ordinal) {
		c.moveTo(int(min(ordinal-page.first, uint64(page.count))))
	}
}

// At returns the row with the given ordinal. If there is none, the table is damaged and the row is zero.
func (c *Cursor[R]) At(ordinal uint64) (row R) {
	if c.SeekOrdinal(ordinal); len(c.Buffered()) == 0 {
		c.pager.File.Damaged(fmt.Sprintf("a table has no row %d", ordinal))
		return row
	}
	return c.batch[0]
}

// Seek moves to the first row of a sorted table that does not sort before key.
func (c *Cursor[R]) Seek(key ...uint64) {
	page := &c.pager.page
	holds := page.count > 0 && page.before(0, key) && !page.before(page.count-1, key)
	if c.batch = nil; holds || c.pager.findPage(func(f *fence) bool { return LessWords(f.row[:len(key)], key) }) {
		c.moveTo(sort.Search(page.count, func(row int) bool { return !page.before(row, key) }))
	}
}

// SkipTo is Seek for a first field that lies ahead of every row consumed so far.
// It reads nothing if the cursor is there already.
func (c *Cursor[R]) SkipTo(key uint64) {
	if !c.Reached(key) {
		c.Seek(key)
	}
}

// Find moves to the first row of a sorted table that starts with key and returns it, or nil.
func (c *Cursor[R]) Find(key ...uint64) *R {
	c.Seek(key...)
	if row := c.Peek(); row != nil && !LessWords(key, Words(row)) {
		return row
	}
	return nil
}

// Matching yields the rows of a sorted table that start with key.
func (c *Cursor[R]) Matching(key ...uint64) iter.Seq[R] {
	return func(yield func(R) bool) {
		c.Seek(key...)
		c.While(func(row *R) bool { return !LessWords(key, Words(row)) })(yield)
	}
}

func (c *Cursor[R]) moveTo(row int) { c.row, c.decodeRows = row, minRowsDecoded }

// MaxRows returns the number of rows that the table's pages could hold.
func (s Shape) MaxRows() uint64 { return uint64(s.Pages) * maxPageValues }

// Verify reads every page, and fails the job unless the rows are numbered and counted
// right, ascend strictly by their first keyFields fields, and are all allowed.
func (t Table[R]) Verify(keyFields int, allowed func(R) bool) {
	c := t.Cursor()
	var previous R
	var count uint64
	for row := range c.Rows {
		problem := ""
		switch {
		case c.Ordinal() != count+1:
			problem = "is misnumbered"
		case keyFields > 0 && count > 0 && !LessWords(Words(&previous)[:keyFields], Words(&row)):
			problem = "is out of order"
		case !allowed(row):
			problem = "holds an impossible value"
		}
		if problem != "" {
			t.File.Damaged(fmt.Sprintf("page %d: row %d %s", c.pager.pageNumber, count, problem))
			return
		}
		previous, count = row, count+1
	}
	if count != t.Rows {
		t.File.Damaged(fmt.Sprintf("a table has %d rows and the manifest says %d", count, t.Rows))
	}
}
