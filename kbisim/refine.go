package kbisim

import (
	"math/bits"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// refine builds the level after previous. It gives each edge the block at its other end, brings
// each node's pairs together, and inserts the node's signature into the store.
func refine(g *graph, previous *tables.Level, stage string) (next tables.KeptLevel, external bool) {
	// The join may use all but an eighth of the memory. The store gets that, and what the join leaves.
	joinMemory := g.Job.Budget.Take(g.Job.Budget.Available() / 8 * 7)
	defer joinMemory.Release()
	var store *signatureStore // holds nothing of joinMemory
	if codec := loadNumberCodec(g, previous, joinMemory); codec != nil {
		pairs := codec.join(previous, joinMemory.Rest(), stage)
		joinMemory.Trim()
		store, external = signAll(g, pairs, stage, func(*memory.Budget) pairCodec[uint64] { return codec }), pairs.Column == nil
	} else {
		pairs := joinNames(g, previous, joinMemory, stage)
		store, external = signAll(g, pairs, stage, func(*memory.Budget) pairCodec[namedPair] { return nameCodec{g.hashes} }), true
	}
	joinMemory.Release()
	return store.numberBlocks(), external
}

// A numberCodec is for a level whose names fit in memory. A pair is then one word: its step above its block's number.
type numberCodec struct {
	*hashes
	view       *tables.View
	blockBits  uint
	names      []naming.Name // by block
	singletons []uint64      // a bit for each block with one member
	blockOf    *rows.Array   // by node; nil if that does not fit too
}

// manyBlocks is the number of blocks whose names no longer stay in the processor's cache.
const manyBlocks = 1 << 14

// loadNumberCodec returns nil if the names do not fit the budget, or a pair does not fit a word.
func loadNumberCodec(g *graph, previous *tables.Level, budget *memory.Budget) *numberCodec {
	c := &numberCodec{hashes: g.hashes, view: g.View, blockBits: uint(bits.Len64(previous.Blocks))}
	// A sixth of the budget must be left for the join itself.
	if c.blockBits+uint(bits.Len64(2*g.Predicates)) > 64 || previous.NameBytes() > budget.Available()/6*5 {
		return nil
	}
	c.singletons = memory.Allocate[uint64](budget, int(previous.Blocks/64+1)).Items
	c.names = previous.LoadNames(budget, func(first uint64, blocks []tables.Block) {
		for i := range blocks {
			number := first + uint64(i)
			c.singletons[number/64] |= (1 - min(blocks[i].Size-1, 1)) << (number % 64) // 1 for size 1, with no branch
		}
	})
	return c
}

func (c *numberCodec) join(previous *tables.Level, budget *memory.Budget, stage string) *tables.Joined[nodePair[uint64]] {
	v, blockBits := c.view, c.blockBits&63 // the mask, here and below, spares each shift a test
	joined := tables.JoinColumn(v, budget, previous.Members, tables.Join[uint64, nodePair[uint64]]{
		Stage: stage + ", joining", Sides: v.Sides(), Max: nodePair[uint64]{v.Nodes, 2*v.Predicates<<blockBits | previous.Blocks}, Distinct: true,
		Select: func(sorting bool) tables.Selector[uint64, nodePair[uint64]] {
			recent := cache.NewRecent[nodePair[uint64]](v.Nodes, 256)
			var offsets []uint64
			return func(pairs []nodePair[uint64], side tables.Side, triples []tables.Edge, blocks []uint64) []nodePair[uint64] {
				if pairs = c.selectPairs(pairs, side, triples, blocks); !sorting { // the pairs are about to be signed
					pairs = recent.DropRepeats(pairs)
					offsets = c.prefetchNames(pairs, offsets[:0])
				}
				return pairs
			}
		},
	})
	c.blockOf = joined.Column
	return joined
}

func (c *numberCodec) selectPairs(pairs []nodePair[uint64], side tables.Side, triples []tables.Edge, blocks []uint64) []nodePair[uint64] {
	pairs, blocks = slices.Grow(pairs, len(triples))[:len(triples)], blocks[:len(triples)]
	roles, blockBits, kept := c.view.Roles, c.blockBits&63, 0
	for i := range triples {
		edge := &triples[i]
		pairs[kept] = nodePair[uint64]{edge.Node, tables.Step(edge.Predicate, side)<<blockBits | blocks[i]}
		if roles.IsPlain(edge.Predicate) || roles.IsEdge(*edge, side) {
			kept++
		}
	}
	return pairs[:kept]
}

// prefetchNames brings the names of the pairs' blocks into the processor's cache, so that signing does not wait for each.
func (c *numberCodec) prefetchNames(pairs []nodePair[uint64], offsets []uint64) []uint64 {
	if len(c.names) >= manyBlocks {
		for i := range pairs {
			offsets = append(offsets, naming.Size*c.block(pairs[i].pair))
		}
		memory.Prefetch(memory.View[byte](c.names), offsets)
	}
	return offsets
}

func (c *numberCodec) block(pair uint64) uint64 { return pair & (1<<(c.blockBits&63) - 1) }

func (c *numberCodec) addPairs(to *Signer, pairs []uint64) {
	for _, pair := range pairs {
		to.Add(c.step(pair>>(c.blockBits&63)), c.names[c.block(pair)])
	}
}

// isUnique knows that a node with a block to itself keeps it, as blocks only split.
func (c *numberCodec) isUnique(node uint64) bool {
	if c.blockOf == nil || len(c.names) < manyBlocks {
		return false
	}
	block := c.blockOf.At(node)
	return c.singletons[block/64]>>(block%64)&1 != 0
}

// A namedPair carries its block's name through the sort, for a level whose names do not fit in memory.
type namedPair struct {
	step  uint64
	block naming.Name
}

type nameCodec struct{ *hashes }

func joinNames(g *graph, previous *tables.Level, budget *memory.Budget, stage string) *tables.Joined[nodePair[namedPair]] {
	size := budget.Size()
	budget.Trim() // finding the names needs it first
	names := previous.NameRuns()
	defer names.Close()
	budget.Resize(size)
	selectPairs := func(pairs []nodePair[namedPair], side tables.Side, triples []tables.Edge, blocks []naming.Name) []nodePair[namedPair] {
		for i, edge := range triples {
			if g.IsEdge(edge, side) {
				pairs = append(pairs, nodePair[namedPair]{edge.Node, namedPair{tables.Step(edge.Predicate, side), blocks[i]}})
			}
		}
		return pairs
	}
	return tables.MergeJoin(g.View, budget, names, tables.Join[naming.Name, nodePair[namedPair]]{
		Stage: stage + ", joining", Sides: g.Sides(), Max: nodePair[namedPair]{g.Nodes, namedPair{2 * g.Predicates, naming.Max}}, Distinct: true,
		Select: func(bool) tables.Selector[naming.Name, nodePair[namedPair]] { return selectPairs },
	})
}

func (c nameCodec) addPairs(to *Signer, pairs []namedPair) {
	for _, pair := range pairs {
		to.Add(c.step(pair.step), pair.block)
	}
}

func (nameCodec) isUnique(uint64) bool { return false }
