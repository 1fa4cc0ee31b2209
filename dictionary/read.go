package dictionary

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"sort"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Cursor looks keys and ids up. It is fastest when they ascend. It must be closed.
type Cursor struct {
	// SkipLongTexts lets Key cut a long key off soon after its first quote.
	SkipLongTexts bool

	folder   Folder
	budget   *memory.Budget // pays for a long key
	segments Segments
	pages    []*tableReader // opened on first use, like indexes
	indexes  []*tableReader

	page        []byte
	first, end  uint64 // the ids in page
	start, read int    // offsets in page of its first key and of the key with id next
	next        uint64
	key         []byte // of id next-1
	long        memory.Buffer[byte]
}

// NewCursor returns a cursor over a dictionary.
func NewCursor(folder Folder, segments Segments) *Cursor {
	tables := make([]*tableReader, 2*len(segments))
	budget := folder.Job().Budget.Take(0)
	budget.OnRelease(func() { // Pebble's iterators hold memory outside the Go heap
		for _, table := range tables {
			table.close()
		}
	})
	return &Cursor{folder: folder, budget: budget, segments: segments, pages: tables[:len(segments)], indexes: tables[len(segments):]}
}

// Key returns the key of an id, valid until the next call. It returns nil only when the job has failed.
func (c *Cursor) Key(id uint64) []byte {
	if (id < c.first || id >= c.end) && !c.load(id) {
		return nil
	}
	if c.long.Items != nil {
		return c.long.Items
	}
	if id+1 < c.next {
		c.next, c.read, c.key = c.first, c.start, c.key[:0]
	}
	for ; c.next <= id; c.next++ {
		shared, length := c.uvarint(), c.uvarint()
		if shared > uint64(len(c.key)) || length > uint64(len(c.page)-c.read) || shared+length == 0 {
			c.damaged(id)
			return nil
		}
		c.key = append(c.key[:shared], c.page[c.read:c.read+int(length)]...)
		c.read += int(length)
	}
	return c.key
}

// uvarint returns a value too large for any use if the page holds none.
func (c *Cursor) uvarint() uint64 {
	value, size := binary.Uvarint(c.page[c.read:])
	if size <= 0 {
		return 1 << 62
	}
	c.read += size
	return value
}

func (c *Cursor) segmentOf(id uint64) int {
	return sort.Search(len(c.segments)-1, func(i int) bool { return id < c.segments[i+1].First })
}

func (c *Cursor) table(tables []*tableReader, segment int, file File) *tableReader {
	if tables[segment] == nil {
		tables[segment] = openTable(c.folder.Open(file.Name), file.Mark)
	}
	return tables[segment]
}

func (c *Cursor) load(id uint64) bool {
	c.long.Free()
	c.first, c.end, c.read, c.key = 0, 0, 0, c.key[:0]
	if id >= c.segments.Count() {
		c.folder.Job().Fail(fmt.Errorf("the dictionary has no term %d: %w", id, job.ErrDamaged))
		return false
	}
	segment := c.segmentOf(id)
	table := c.table(c.pages, segment, c.segments[segment].Pages)
	if !table.seek(pieceKey(nil, id, 0)) || len(table.key()) < 8 || !c.readPiece(table) {
		return c.damaged(id)
	}
	first, last := c.uvarint(), binary.BigEndian.Uint64(table.key())
	c.start = c.read
	c.uvarint() // the first key shares nothing
	if length := c.uvarint(); first > id || length > pieceSize && !c.readLong(table, length) {
		return c.damaged(id)
	}
	c.first, c.next, c.end, c.read = first, first, last+1, c.start
	return true
}

func (c *Cursor) readPiece(table *tableReader) bool {
	var err error
	c.page, err = decompress(c.page[:0], table.value())
	return err == nil
}

func (c *Cursor) readLong(table *tableReader, length uint64) bool {
	if length > memory.GiB {
		return false
	}
	c.long = memory.Allocate[byte](c.budget, int(length))
	for rest := c.long.Items; len(rest) > 0; rest = rest[copy(rest, c.page):] {
		if !table.next() || !c.readPiece(table) {
			return false
		}
		if read := length - uint64(len(rest)); c.SkipLongTexts && bytes.IndexByte(c.page, '"') >= 0 {
			c.long.Items = c.long.Items[:read+uint64(copy(rest, c.page))]
			break
		}
	}
	return true
}

func (c *Cursor) damaged(id uint64) bool {
	c.first, c.end = 0, 0
	c.folder.Open(c.segments[c.segmentOf(id)].Pages.Name).Damaged(fmt.Sprintf("term %d is unreadable", id))
	return false
}

// Find returns the id of a key.
func (c *Cursor) Find(key []byte) (id uint64, found bool) {
	for number, segment := range c.segments {
		index := c.table(c.indexes, number, segment.Index)
		if !index.seek(indexedPart(key)) {
			continue
		}
		if segment.Unordered {
			if id, found = c.findUnordered(index, key); found {
				return id, true
			}
			continue
		}
		_, id = splitEntry(index.key())
		if id == c.first && c.next > id && c.end > id && bytes.Compare(c.key, key) <= 0 {
			id = c.next - 1 // the key lies ahead in the page that is being read
		}
		for ; id < segment.First+segment.Count; id++ {
			candidate := c.Key(id)
			if order := bytes.Compare(candidate, key); order == 0 {
				return id, true
			} else if order > 0 || candidate == nil {
				break
			}
		}
	}
	return 0, false
}

// findUnordered tries the keys whose index entries, from the current one on, match.
func (c *Cursor) findUnordered(index *tableReader, key []byte) (id uint64, found bool) {
	for more := true; more; more = index.next() {
		var part []byte
		if part, id = splitEntry(index.key()); !bytes.Equal(part, indexedPart(key)) {
			break
		}
		if len(key) < indexedLength || bytes.Equal(c.Key(id), key) {
			return id, true
		}
	}
	return 0, false
}

// Close releases the cursor. It may be called again.
func (c *Cursor) Close() { c.budget.Release() }
