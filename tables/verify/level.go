package verify

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

func (v verifier) levelTables(level tables.KeptLevel) {
	eachAlone(v, 2, func(b tables.Block) bool { return b.Size > 0 }, level.Names)
	eachAlone(v, 2, func(b tables.Block) bool { return b.Size <= v.terms }, level.Resized...)
	eachAlone(v, 1, func(m tables.Member) bool { return m.Node < v.terms }, level.Moved...)
	numbers := level.Names.Rows + 1
	if level.Renamed != nil {
		eachAlone(v, 0, below(numbers), *level.Renamed)
		numbers = level.Renamed.Rows
	}
	eachAlone(v, 0, below(numbers), level.Members)
}

// level compares a level's blocks with its members, as readers see both.
func (v verifier) level(kept tables.KeptLevel, kinds rows.Table[uint64]) {
	level := tables.OpenLevel(v.tx, kept, v.terms)
	defer level.Close()
	if v.sameCount(kept.Names.File, "the number of blocks", level.Blocks, kept.Blocks); v.job.Failed() {
		return
	}
	blocks := extsort.New(v.job, v.job.Budget.Rest(), extsort.Config[uint64]{Max: kept.Blocks})
	defer blocks.Close()
	kindOf := kinds.Scan()
	for block := range level.Members.Scan().Rows {
		switch {
		case kindOf.Peek() == nil || (kindOf.Next() == tables.KindAbsent) != (block == 0):
			v.damaged(kept.Members.File, "the members of a level are not the graph's nodes")
			return
		case block > kept.Blocks:
			v.damaged(kept.Members.File, fmt.Sprintf("a node is in block %d of %d", block, kept.Blocks))
			return
		case block != 0:
			blocks.Add(block)
		}
	}
	sorted := blocks.Sorted()
	var number, longest uint64
	for block := range level.Names.Scan().Rows {
		number++
		if members := skipThrough(sorted, number); members != block.Size {
			v.damaged(kept.Names.File, fmt.Sprintf("block %d has size %d and %d members", number, block.Size, members))
			return
		}
		longest = max(longest, block.Pairs)
	}
	v.sameCount(kept.Names.File, "the longest signature", longest, kept.MaxSignature)
}
