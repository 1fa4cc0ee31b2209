package rows

import "slices"

// Patches are sorted tables, the oldest first, each with at most one row for a
// key. The newest row for a key is the one that counts.
type Patches struct {
	Tables    []Table
	KeyFields int
}

// A PatchCursor is a stream of the rows that count, which can also seek.
type PatchCursor struct {
	Stream
	keyFields int
	cursors   []*Cursor
	row       [MaxFields]uint64
}

// Cursor returns a cursor before the first row.
func (p Patches) Cursor() *PatchCursor {
	c := &PatchCursor{keyFields: p.KeyFields}
	c.fill = c.merge
	for _, table := range p.Tables {
		c.cursors, c.fields = append(c.cursors, table.Cursor()), table.Fields
	}
	return c
}

func (c *PatchCursor) merge() []uint64 {
	var least []uint64
	for _, cursor := range c.cursors {
		if row := cursor.Peek(); row != nil && (least == nil || !Less(least[:c.keyFields], row)) {
			least = row
		}
	}
	merged := c.row[:copy(c.row[:], least)]
	for _, cursor := range c.cursors {
		if row := cursor.Peek(); row != nil && !Less(merged[:c.keyFields], row) {
			cursor.Next()
		}
	}
	return merged
}

// Seek moves to the first row whose leading fields are not less than key.
func (c *PatchCursor) Seek(key ...uint64) {
	c.batch = nil
	for _, cursor := range c.cursors {
		cursor.Seek(key...)
	}
}

// Find returns the row with a whole key, or nil. The stream goes on only after a Seek.
func (c *PatchCursor) Find(key ...uint64) []uint64 {
	for _, cursor := range slices.Backward(c.cursors) {
		if row := cursor.Find(key...); row != nil {
			return row
		}
	}
	return nil
}
