package drift

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// A label is one of a block's classes, or its datatype.
type label struct{ block, iri, kind uint64 }

// maxHeldLabels is how many of a block's classes stay in memory. The others are read each time.
const maxHeldLabels = 4096

// A labelCursor gives the classes or the datatype of blocks that are asked for in order.
type labelCursor struct {
	labels *rows.Cursor[label]
	block  uint64
	held   []uint64
	rest   uint64 // the ordinal of the row after those held
}

// of yields Untyped for a block that has neither.
func (c *labelCursor) of(block uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		if block != c.block || c.held == nil {
			c.load(block)
		}
		for _, iri := range c.held {
			if !yield(iri) {
				return
			}
		}
		if len(c.held) == maxHeldLabels {
			c.labels.SeekOrdinal(c.rest)
			c.labels.Through(block)(func(l label) bool { return yield(l.iri) })
		}
	}
}

func (c *labelCursor) load(block uint64) {
	if c.labels.Peek() != nil {
		c.labels.SkipTo(block)
	}
	c.block, c.held = block, c.held[:0]
	for l := range c.labels.While(func(l *label) bool { return l.block == block && len(c.held) < maxHeldLabels }) {
		c.held = append(c.held, l.iri)
	}
	c.rest = c.labels.Ordinal()
	if len(c.held) == 0 {
		c.held = append(c.held, Untyped)
	}
}
