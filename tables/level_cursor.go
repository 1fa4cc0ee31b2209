package tables

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// maxCachedNames bounds the names that a LevelCursor remembers.
const maxCachedNames = 2048

// A LevelCursor looks single nodes and blocks up in a kept level, reading only their pages.
type LevelCursor struct {
	members *rows.Cursor[uint64]
	renamed *rows.Cursor[uint64] // or nil
	names   *rows.Cursor[Block]
	moved   *rows.PatchCursor[Member]
	resized *rows.PatchCursor[Block]
	cached  cache.Cache[naming.Name]
}

// Cursor returns a cursor for one goroutine.
func (l KeptLevel) Cursor(tx *Tx) *LevelCursor {
	c := &LevelCursor{
		members: l.Members.Open(tx).Cursor(), names: l.Names.Open(tx).Cursor(), moved: l.Moved.Cursor(tx), resized: l.Resized.Cursor(tx),
		cached: cache.New[naming.Name](maxCachedNames),
	}
	if l.Renamed != nil {
		c.renamed = l.Renamed.Open(tx).Cursor()
	}
	return c
}

// NameOf returns the name of a node's block, which is zero if the node is absent.
func (c *LevelCursor) NameOf(node uint64) naming.Name {
	if moved := c.moved.Find(node); moved != nil {
		return moved.Block
	}
	if c.members.SeekOrdinal(node); c.members.Peek() == nil || *c.members.Peek() == 0 {
		return naming.Name{}
	}
	return c.cached.Get(*c.members.Peek(), func(block uint64) naming.Name {
		if c.renamed != nil {
			block = c.renamed.At(block)
		}
		return c.names.At(block - 1).Name
	})
}

// Block returns the block with a name. Its size is 0 if there is none.
func (c *LevelCursor) Block(name naming.Name) Block {
	if block := c.resized.Find(name.High, name.Low); block != nil {
		return *block
	} else if block := c.names.Find(name.High, name.Low); block != nil {
		return *block
	}
	return Block{Name: name}
}

// allBlocks yields a level's blocks as they are now, in order, those that are
// gone too, and tells which have a number in the unpatched tables.
func (l KeptLevel) allBlocks(tx *Tx) iter.Seq2[Block, bool] {
	return func(yield func(block Block, numbered bool) bool) {
		names, patches := l.Names.Open(tx).Scan(), l.Resized.Cursor(tx)
		for more := true; more; {
			switch block, patch := names.Peek(), patches.Peek(); {
			case block == nil && patch == nil:
				return
			case patch == nil || block != nil && rows.Less(&block.Name, &patch.Name):
				more = yield(names.Next(), true)
			case block != nil && block.Name == patch.Name:
				names.Next()
				more = yield(patches.Next(), true)
			default:
				more = yield(patches.Next(), false)
			}
		}
	}
}
