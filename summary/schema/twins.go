package schema

import (
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// twins are the sets of classes that have exactly the same members, and so the same blocks.
// A set's leader is its first class in the order of IRIs, or the first that the options chose.
type twins struct {
	leaders   *spill.Array[uint64] // by rank
	followers lists                // by the rank of a leader
}

func (c *Census) findTwins() twins {
	blocks := newSet(c, 3, classOfBlock{c.types.Count, c.level.Blocks})
	defer blocks.Close()
	for block := range c.level.Blocks {
		for label := range c.labels.of(block + 1) {
			if code := targetCode(label); code.kind() == OfClass {
				blocks.Add(classOfBlock{code.rank(), block + 1})
			}
		}
	}

	type namedClass struct {
		blocks         naming.Name // all zero for a datatype
		unchosen, rank uint64
	}
	byBlocks, sorted := newSet(c, 3, namedClass{naming.Max, 1, c.types.Count}), blocks.Sorted()
	defer byBlocks.Close()
	var hasher naming.Hasher
	for rank := range c.types.Count {
		class := namedClass{unchosen: 1, rank: rank}
		if c.chosen[rank] {
			class.unchosen = 0
		}
		if next := sorted.Peek(); next != nil && next.class == rank {
			hasher.Begin(naming.Name{})
			for ; next != nil && next.class == rank; next = sorted.Peek() {
				hasher.Add(naming.Name{Low: sorted.Next().block}, naming.Name{})
			}
			class.blocks = hasher.Name()
		}
		byBlocks.Add(class)
	}
	blocks.Close()

	type ledClass struct{ rank, leader uint64 }
	byRank, followers := newSet(c, 3, ledClass{c.types.Count, c.types.Count}), newSet(c, 3, listItem{c.types.Count, c.types.Count})
	defer byRank.Close()
	var leader namedClass
	for class := range byBlocks.Sorted().Rows {
		if class.blocks.IsZero() || class.blocks != leader.blocks {
			leader = class
		} else {
			followers.Add(listItem{leader.rank, class.rank})
		}
		byRank.Add(ledClass{class.rank, leader.rank})
	}
	byBlocks.Close()
	t := twins{spill.NewArray[uint64](c.job, c.job.Budget.Share(16), c.types.Count), c.newLists(c.types.Count, followers)}
	for class := range byRank.Sorted().Rows {
		t.leaders.Add(class.leader)
	}
	return t
}

func (t twins) leads(rank uint64) bool { return t.leaders.At(rank) == rank }

func (t twins) free() {
	t.leaders.Free()
	t.followers.free()
}
