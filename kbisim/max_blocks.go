package kbisim

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// blocks is a partition in which a split costs what its smaller parts hold. Each block's members lie together in nodes.
type blocks struct {
	count     uint64 // numbers given out; 0 is for the absent nodes
	of        *spill.Paged[uint32]
	extents   *spill.Paged[extent]
	nodes     *spill.Paged[uint32]
	positions *spill.Paged[uint32] // in nodes

	// While a block is being split, its signed nodes move to its end, a part at a time, and each part gets a number.
	splitting, largestPart uint64
	signature              naming.Name
	rest, part             extent
}

type extent struct{ start, end uint32 }

func (e extent) size() uint32 { return e.end - e.start }

// newBlocks starts from a level, whose numbers it keeps.
func newBlocks(j *job.Job, budget *memory.Budget, level *tables.Level) *blocks {
	ids := level.Members.Rows + 1
	b := &blocks{count: level.Blocks + 1, of: spill.NewPaged[uint32](j, budget.Share(2), ids)}
	b.positions, b.nodes = spill.NewPaged[uint32](j, budget.Share(4), ids), spill.NewPaged[uint32](j, budget.Share(3), ids)
	b.extents = spill.NewPaged[extent](j, budget.Share(2), ids+1)
	var number uint64
	var start uint32
	for block := range level.Names.Scan().Rows {
		number++
		b.extents.Set(number, extent{start, start})
		start += uint32(block.Size)
	}
	var node uint64
	for block := range level.Members.Scan().Rows {
		if e := b.extents.At(block); block != 0 {
			b.of.Set(node, uint32(block))
			b.place(uint32(node), e.end)
			b.extents.Set(block, extent{e.start, e.end + 1})
		}
		node++
	}
	return b
}

func (b *blocks) place(node, position uint32) {
	b.nodes.Set(uint64(position), node)
	b.positions.Set(uint64(node), position)
}

func (b *blocks) size(block uint64) uint64 { return uint64(b.extents.At(block).size()) }

// isFirst is true of one member of each block.
func (b *blocks) isFirst(node, block uint64) bool {
	return uint64(b.nodes.At(uint64(b.extents.At(block).start))) == node
}

func (b *blocks) members(block uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		e := b.extents.At(block)
		for position := e.start; position < e.end && yield(uint64(b.nodes.At(uint64(position)))); {
			position++
		}
	}
}

// separate takes the next signed nodes. None has the signature of those in its block that were
// not signed, as it has an edge to a block with a new number, and they have none.
func (b *blocks) separate(batch []signedNode) {
	for i := range batch {
		n := &batch[i]
		if n.block != b.splitting {
			b.finishSplit()
			b.splitting, b.rest, b.largestPart = n.block, b.extents.At(n.block), b.count
			b.part, b.signature = extent{b.rest.end, b.rest.end}, n.signature
		} else if n.signature != b.signature {
			b.finishPart()
			b.signature = n.signature
		}
		b.rest.end--
		b.part.start--
		b.place(b.nodes.At(uint64(b.part.start)), b.positions.At(n.node))
		b.place(uint32(n.node), b.part.start)
	}
}

func (b *blocks) finishPart() {
	b.extents.Set(b.count, b.part)
	if b.part.size() > b.extents.At(b.largestPart).size() {
		b.largestPart = b.count
	}
	b.count, b.part.end = b.count+1, b.part.start
}

// finishSplit leaves the block's number to its largest part. The nodes of the others still have it too.
func (b *blocks) finishSplit() {
	if b.splitting == 0 {
		return
	}
	b.finishPart()
	if largest := b.extents.At(b.largestPart); largest.size() <= b.rest.size() {
		b.extents.Set(b.splitting, b.rest)
	} else if b.extents.Set(b.splitting, largest); b.rest.size() > 0 {
		b.extents.Set(b.largestPart, b.rest)
	} else {
		b.count--
		b.extents.Set(b.largestPart, b.extents.At(b.count))
	}
	b.splitting = 0
}

// An adjacency has a list of items for each node.
type adjacency[T comparable] struct {
	starts *spill.Paged[uint64]
	items  *spill.Paged[T]
}

// loadAdjacency lists an item for each of a node's edges on some sides. It gives back what it does not need of its budget.
func loadAdjacency[T comparable](v *tables.View, budget *memory.Budget, sides []tables.Side, itemOf func(tables.Edge, tables.Side) T) adjacency[T] {
	defer budget.Trim()
	a := adjacency[T]{starts: spill.NewPaged[uint64](v.Job, budget.Share(3), v.Nodes+1)}
	a.items = spill.NewPaged[T](v.Job, budget.Rest(), uint64(len(sides))*v.Stored.Triples)
	stage := v.Job.Meter.Begin("loading edges", "nodes", int64(v.Nodes))
	cursors := [2]*tables.EdgeCursor{v.Edges[tables.Outgoing].Cursor(), v.Edges[tables.Incoming].Cursor()}
	var count uint64
	for node := range v.Nodes {
		for _, side := range sides {
			for batch := cursors[side].NextBelow(node + 1); len(batch) > 0; batch = cursors[side].NextBelow(node + 1) {
				for _, edge := range batch {
					if v.IsPlain(edge.Predicate) || v.IsEdge(edge, side) {
						a.items.Set(count, itemOf(edge, side))
						count++
					}
				}
			}
		}
		if a.starts.Set(node+1, count); node%4096 == 0 {
			if stage.Done.Store(int64(node)); v.Job.Failed() {
				break
			}
		}
	}
	return a
}

// of yields a node's items in batches.
func (a adjacency[T]) of(node uint64) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for start, end := a.starts.At(node), a.starts.At(node+1); start < end; {
			items := a.items.From(start, end)
			if start += uint64(len(items)); !yield(items) {
				return
			}
		}
	}
}
