package kbisim

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// A spelling turns the integers that stand for a signature into hashes.
type spelling interface {
	// pairWords is the number of integers in a pair.
	pairWords() int
	head(label uint64) naming.Name
	addPairs(to *Signer, pairs []uint64)
}

// A pairCode spells the signatures of a level above 0. If the names of the level
// before fit in memory it is dense: a pair is one word, its step above its block.
// Otherwise a pair is its step and the two words of its block's name.
type pairCode struct {
	words      *vocabulary
	dense      bool
	blockBits  uint
	names      memory.Buffer[[2]uint64] // by block
	singletons memory.Buffer[uint64]    // a bit for each block
}

func newPairCode(g *graph, words *vocabulary, previous *Level, available int) *pairCode {
	c := &pairCode{words: words, blockBits: uint(bits.Len64(previous.Blocks))}
	if c.blockBits+uint(bits.Len64(2*g.predicates)) <= 64 && previous.NamesSize() <= available-available/8 {
		c.dense, c.singletons = true, memory.Allocate[uint64](int(previous.Blocks/64+1))
		c.names = previous.loadNames(c.singletons.Items)
	}
	return c
}

// loadBlocks returns every node's block if a scan can use them, and else nil.
func (c *pairCode) loadBlocks(previous *Level, available int) *rows.Array {
	if !c.dense {
		return nil
	}
	return previous.loadBlocks(available)
}

func (c *pairCode) size() int { return naming.Size*len(c.names.Items) + 8*len(c.singletons.Items) }

func (c *pairCode) free() {
	c.names.Free()
	c.singletons.Free()
}

func (c *pairCode) isSingleton(block uint64) bool {
	return c.singletons.Items[block/64]>>(block%64)&1 != 0
}

// prefetchNames fetches the names for rows of (node, dense pair), unless they are few enough to stay cached.
func (c *pairCode) prefetchNames(pairs []uint64, buffer *[]uint64) {
	if len(c.names.Items) < 1<<14 {
		return
	}
	offsets := (*buffer)[:0]
	for i := 1; i < len(pairs); i += 2 {
		offsets = append(offsets, naming.Size*(pairs[i]&(1<<c.blockBits-1)))
	}
	memory.Prefetch(memory.Bytes(c.names.Items), offsets)
	*buffer = offsets
}

func (c *pairCode) pairWords() int {
	if c.dense {
		return 1
	}
	return 3
}

func (c *pairCode) head(label uint64) naming.Name { return c.words.label(label) }

func (c *pairCode) addPairs(to *Signer, pairs []uint64) {
	if !c.dense {
		for ; len(pairs) > 0; pairs = pairs[3:] {
			to.Add(c.words.step(pairs[0]), naming.Name{High: pairs[1], Low: pairs[2]})
		}
		return
	}
	for _, pair := range pairs {
		name := &c.names.Items[pair&(1<<c.blockBits-1)]
		to.Add(c.words.step(pair>>c.blockBits), naming.Name{High: name[0], Low: name[1]})
	}
}
