package blocktree

import (
	"cmp"
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/summary/internal/top"
	"github.com/rdfsum/rdfsum/tables"
)

const maxShares = 50

// A Spread tells which blocks of a level a group's members are in.
type Spread struct {
	Blocks uint64  // all that have any
	Shares []Share // of those that have the most, in that order
}

// A Share is how many of a group's members a block has.
type Share struct{ Block, Members uint64 }

// Spreads returns the spreads of the groups from 1 to count. The members come with their groups, in the order of their ids.
func Spreads(tx *tables.Tx, kept tables.KeptLevel, members iter.Seq2[uint64, int], count int) []Spread {
	j, nodes := tx.Job(), tx.Manifest().Graph.Terms.Count()
	level := tables.OpenLevel(tx, kept, nodes)
	defer level.Close()
	type key struct{ group, block uint64 }
	sums := extsort.NewSums(j, j.Budget.Share(2), 1, extsort.Sum[key]{Key: key{uint64(count), level.Blocks}, Count: nodes})
	defer sums.Close()
	blocks := level.Members.Cursor()
	for node, group := range members {
		if group <= count {
			sums.Add(key{uint64(group), blocks.At(node)}, 1, 0)
		}
	}

	spreads, sorted := make([]Spread, count), sums.Sorted()
	for i := range spreads {
		largest := top.New(maxShares, func(a, b Share) int { return cmp.Or(cmp.Compare(b.Members, a.Members), cmp.Compare(a.Block, b.Block)) })
		for next := sorted.Peek(); next != nil && next.Key.group == uint64(i+1); next = sorted.Peek() {
			sum := sorted.Next()
			largest.Add(Share{sum.Key.block, sum.Count})
			spreads[i].Blocks++
		}
		spreads[i].Shares = largest.Sorted()
	}
	return spreads
}
