package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// applyPatches makes the tables of a level that OpenLevel is opening say what its patches do.
func (l *Level) applyPatches(tx *tables.Tx, kept tables.Level, nodes uint64) {
	moved := extsort.NewRows(l.job, extsort.Config{Memory: l.job.Memory / 2, Bounds: []uint64{nodes, l.Blocks}})
	defer moved.Close()
	if len(kept.Moved) > 0 {
		l.renumberBlocks(tx, kept)
		l.findMoved(tx.Patches(kept.Moved, 1), nodes, moved)
	}
	l.Members = tables.PatchColumn(l.newScratch(1), &l.Members.Cursor().Stream, moved.Sorted(), nodes)
}

// renumberBlocks numbers the blocks that are left, and the new ones, in the order of their names.
func (l *Level) renumberBlocks(tx *tables.Tx, kept tables.Level) {
	names, numbers := l.newScratch(nameFields), l.newScratch(1)
	numbers.Add(0)
	var count uint64
	eachBlock(tx, kept, func(block []uint64, numbered bool) {
		var number uint64
		if block[SizeField] > 0 {
			names.Add(block...)
			count++
			number = count
		}
		if numbered {
			numbers.Add(number)
		}
	})
	l.Names = names.Finish()
	l.renumber(numbers.Finish())
}

// findMoved adds (node, block) for each moved node.
func (l *Level) findMoved(patches rows.Patches, nodes uint64, moved *extsort.Rows) {
	byName := extsort.NewRows(l.job, extsort.Config{Memory: l.job.Memory / 3, Bounds: []uint64{extsort.AnyValue, extsort.AnyValue, nodes}})
	defer byName.Close()
	for patch := range patches.Cursor().Rows {
		byName.Add(patch[1], patch[2], patch[0])
	}
	names := l.Names.Cursor()
	for row := range byName.Sorted().Rows {
		var block uint64
		if names.Find(row[0], row[1]) != nil {
			block = names.Ordinal() + 1
		}
		moved.Add(row[2], block)
	}
}

// eachBlock visits the rows of a level's names and their patches in order, those
// of empty blocks too, and tells which have a row in the table of names.
func eachBlock(tx *tables.Tx, level tables.Level, visit func(block []uint64, numbered bool)) {
	patches := tx.Patches(level.Resized, 2).Cursor()
	for block := range tx.Table(level.Names).Cursor().Rows {
		for patch := patches.Peek(); patch != nil && rows.Less(patch[:2], block); patch = patches.Peek() {
			visit(patches.Next(), false)
		}
		if patch := patches.Peek(); patch != nil && !rows.Less(block[:2], patch) {
			block = patches.Next()
		}
		visit(block, true)
	}
	for patch := range patches.Rows {
		visit(patch, false)
	}
}
