package rows

import "slices"

// Patches are sorted tables, the oldest first, each with at most one row for a
// key. The newest row for a key is the one that counts.
type Patches[R Row] struct {
	Tables    []Table[R]
	KeyFields int
}

// A PatchCursor is a stream of the rows that count, which can also seek.
type PatchCursor[R Row] struct {
	Stream[R]
	keyFields int
	cursors   []*Cursor[R]
	merged    [1]R
}

// Cursor returns a cursor before the first row.
func (p Patches[R]) Cursor() *PatchCursor[R] {
	c := &PatchCursor[R]{keyFields: p.KeyFields}
	c.fill = c.merge
	for _, table := range p.Tables {
		c.cursors = append(c.cursors, table.Cursor())
	}
	return c
}

func (c *PatchCursor[R]) merge() []R {
	var least *R
	for _, cursor := range c.cursors {
		if row := cursor.Peek(); row != nil && (least == nil || !c.before(least, row)) {
			least = row
		}
	}
	if least == nil {
		return nil
	}
	c.merged[0] = *least
	for _, cursor := range c.cursors {
		if row := cursor.Peek(); row != nil && !c.before(&c.merged[0], row) {
			cursor.Next()
		}
	}
	return c.merged[:]
}

func (c *PatchCursor[R]) before(a, b *R) bool { return LessWords(Words(a)[:c.keyFields], Words(b)) }

// Seek moves to the first row that does not sort before key.
func (c *PatchCursor[R]) Seek(key ...uint64) {
	c.batch = nil
	for _, cursor := range c.cursors {
		cursor.Seek(key...)
	}
}

// Find returns the row with a whole key, or nil. The stream goes on only after a Seek.
func (c *PatchCursor[R]) Find(key ...uint64) *R {
	for _, cursor := range slices.Backward(c.cursors) {
		if row := cursor.Find(key...); row != nil {
			return row
		}
	}
	return nil
}
