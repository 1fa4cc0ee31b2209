package drift

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// A sizeCursor gives the sizes of blocks that are asked for in order.
type sizeCursor struct {
	blocks     *rows.Cursor
	next, size uint64
}

func newSizeCursor(blocks rows.Table) *sizeCursor { return &sizeCursor{blocks: blocks.Cursor()} }

func (c *sizeCursor) sizeOf(block uint64) uint64 {
	for ; c.next <= block; c.next++ {
		if row := c.blocks.Next(); row != nil {
			c.size = row[nameFields]
		}
	}
	return c.size
}

// maxHeldLabels is how many of a block's classes stay in memory. The others are read each time.
const maxHeldLabels = 4096

// A labelCursor gives the classes or the datatype of blocks that are asked for in order.
type labelCursor struct {
	labels *rows.Cursor
	block  uint64
	held   []uint64
	rest   uint64 // the ordinal of the row after those held
}

func newLabelCursor(labels rows.Table) *labelCursor { return &labelCursor{labels: labels.Cursor()} }

// of yields Untyped for a block that has neither.
func (c *labelCursor) of(block uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		if block != c.block || c.held == nil {
			c.load(block)
		}
		for _, label := range c.held {
			if !yield(label) {
				return
			}
		}
		if len(c.held) == maxHeldLabels {
			c.labels.SeekOrdinal(c.rest)
			for label, ok := c.take(); ok && yield(label); {
				label, ok = c.take()
			}
		}
	}
}

func (c *labelCursor) load(block uint64) {
	if c.labels.Peek() != nil {
		c.labels.SkipTo(block)
	}
	c.block, c.held = block, c.held[:0]
	for len(c.held) < maxHeldLabels {
		label, ok := c.take()
		if !ok {
			break
		}
		c.held = append(c.held, label)
	}
	c.rest = c.labels.Ordinal()
	if len(c.held) == 0 {
		c.held = append(c.held, Untyped)
	}
}

// take returns the next label of the current block.
func (c *labelCursor) take() (label uint64, ok bool) {
	if row := c.labels.Peek(); row == nil || row[0] != c.block {
		return 0, false
	}
	return c.labels.Next()[1], true
}
