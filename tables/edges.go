package tables

import "github.com/rdfsum/rdfsum/internal/extmem/rows"

// The last field of a patch to an edge table.
const (
	Deleted uint64 = iota
	Added
)

// Edges is a sorted table of (node, predicate, node) with its patches, whose rows
// have Added or Deleted as a fourth field.
type Edges struct {
	Base    rows.Table
	Patches rows.Patches
}

// Edges returns the edge table that ref locates.
func (t *Tx) Edges(ref Patched) Edges { return Edges{t.Table(ref.Ref), t.Patches(ref.Patches, 3)} }

// An EdgeCursor is a stream of the edges as they are now, which can also seek.
type EdgeCursor struct {
	*rows.Stream
	base    *rows.Cursor
	patches *rows.PatchCursor
	// end keeps a look at one node from running on through the deleted edges of others.
	end    uint64
	merged []uint64
}

const noEnd = ^uint64(0)

// Cursor returns a cursor before the first edge.
func (e Edges) Cursor() *EdgeCursor {
	c := &EdgeCursor{base: e.Base.Cursor(), patches: e.Patches.Cursor(), end: noEnd}
	c.Stream = rows.NewStream(3, c.merge)
	return c
}

func (c *EdgeCursor) merge() []uint64 {
	const mostMerged = 3 * 256
	c.merged = c.merged[:0]
	for len(c.merged) < mostMerged {
		patch := c.patches.Peek()
		if patch != nil && patch[0] >= c.end {
			patch = nil
		}
		batch := c.base.Buffered()
		if patch == nil || len(batch) > 0 && rows.Less(batch[len(batch)-3:], patch) {
			if len(c.merged) > 0 {
				break
			}
			return c.base.TakeBelow(c.end)
		}
		before := 0
		for before < len(batch) && rows.Less(batch[before:before+3], patch) {
			before += 3
		}
		c.merged = append(c.merged, batch[:before]...)
		if before < len(batch) && !rows.Less(patch[:3], batch[before:]) {
			before += 3
		}
		c.base.Consume(before)
		if patch[3] == Added {
			c.merged = append(c.merged, patch[:3]...)
		}
		c.patches.Next()
	}
	return c.merged
}

func (c *EdgeCursor) seek(node, end uint64) {
	c.Discard()
	c.base.Seek(node)
	c.patches.Seek(node)
	c.end = end
}

// SkipTo moves a scan on to the edges of a node that lies ahead of every edge consumed so far.
func (c *EdgeCursor) SkipTo(node uint64) {
	if !c.Reached(node) {
		c.seek(node, noEnd)
	}
}

// Of returns the stream of one node's edges.
func (c *EdgeCursor) Of(node uint64) *rows.Stream {
	c.seek(node, node+1)
	return c.Stream
}

// Has reports whether the table has an edge. It ends any stream.
func (c *EdgeCursor) Has(edge ...uint64) bool {
	c.Discard()
	if patch := c.patches.Find(edge...); patch != nil {
		return patch[3] == Added
	}
	return c.base.Find(edge...) != nil
}
