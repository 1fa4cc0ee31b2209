package verify

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

func (v verifier) levelTables(level tables.Level) {
	v.eachAlone(2, func(row []uint64) bool { return row[kbisim.SizeField] > 0 }, level.Names)
	v.eachAlone(2, func(row []uint64) bool { return row[kbisim.SizeField] <= v.terms }, level.Resized...)
	v.eachAlone(1, func(row []uint64) bool { return row[0] < v.terms }, level.Moved...)
	numbers := level.Names.Rows + 1
	if level.Renamed != nil {
		v.eachAlone(0, func(row []uint64) bool { return row[0] <= level.Names.Rows }, *level.Renamed)
		numbers = level.Renamed.Rows
	}
	v.eachAlone(0, func(row []uint64) bool { return row[0] < numbers }, level.Members)
}

// level compares a level's blocks with its members, as readers see both.
func (v verifier) level(kept tables.Level, kinds rows.Table) {
	level := kbisim.OpenLevel(v.tx, kept, v.terms)
	defer level.Close()
	if v.sameCount(kept.Names, "the number of blocks", level.Names.Rows, kept.Blocks); v.job.Failed() {
		return
	}
	blocks := extsort.NewRows(v.job, extsort.Config{Memory: v.job.Memory / 2, Bounds: []uint64{kept.Blocks}})
	defer blocks.Close()
	kindOf := kinds.Cursor()
	for member := range level.Members.Cursor().Rows {
		if kind := kindOf.Next(); kind == nil || (kind[0] == tables.KindAbsent) != (member[0] == 0) {
			v.damaged(kept.Members, "the members of a level are not the graph's nodes")
			return
		}
		if member[0] > kept.Blocks {
			v.damaged(kept.Members, fmt.Sprintf("a node is in block %d of %d", member[0], kept.Blocks))
			return
		}
		if member[0] != 0 {
			blocks.Add(member[0])
		}
	}
	sorted := blocks.Sorted()
	var block, longest uint64
	for row := range level.Names.Cursor().Rows {
		block++
		var size uint64
		for batch := sorted.TakeBelow(block + 1); len(batch) > 0; batch = sorted.TakeBelow(block + 1) {
			size += uint64(len(batch))
		}
		if size != row[kbisim.SizeField] {
			v.damaged(kept.Names, fmt.Sprintf("block %d has size %d and %d members", block, row[kbisim.SizeField], size))
			return
		}
		longest = max(longest, row[kbisim.LengthField])
	}
	v.sameCount(kept.Names, "the longest signature", longest, kept.MaxSignature)
}
