package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/rows"
	"github.com/rdfsum/rdfsum/internal/tables"
)

// flattenShare is the part of the nodes, one in so many, that a level's patches
// may come to. A patched node takes some ten times the space of a plain one.
const flattenShare = 32

// patch returns a level with the moves laid over it.
func (m *maintainer) patch(level tables.Level, moves rows.Table) tables.Level {
	if moves.Rows == 0 {
		return level
	}
	word := extsort.AnyValue
	// Its rows are a name, then 0 for a node that left the block, or 1 plus the signature's length for one that came.
	byName := extsort.NewRows(m.job, extsort.Config{Memory: m.job.Memory / 2, Bounds: []uint64{word, word, 2*m.stored.Triples + 1}})
	defer byName.Close()
	moved := rows.NewWriter(m.job.Scratch(), 3)
	for move := range moves.Cursor().Rows {
		moved.Add(move[:3]...)
		if move[1]|move[2] != 0 {
			byName.Add(move[1], move[2], 1+move[5])
		}
		if move[3]|move[4] != 0 {
			byName.Add(move[3], move[4], 0)
		}
	}
	movedTable := moved.Finish()
	defer movedTable.File.Close()
	level.Moved = m.tx.AddPatch(level.Moved, 1, movedTable)
	m.resize(&level, byName.Sorted())
	byName.Close()

	if tables.PatchRows(level.Moved)+tables.PatchRows(level.Resized)/2 > m.nodes/flattenShare+m.policy.Slack {
		return flatten(m.graph, level)
	}
	return level
}

// resize patches the sizes of the blocks that nodes left and came to, and the level's counts.
func (m *maintainer) resize(level *tables.Level, byName *rows.Stream) {
	names, patches := m.tx.Table(level.Names).Cursor(), m.tx.Patches(level.Resized, 2).Cursor()
	resized := rows.NewWriter(m.job.Scratch(), nameFields)
	var longestNew, longestGone uint64
	for byName.Peek() != nil {
		name := [2]uint64(byName.Peek())
		block := [nameFields]uint64{name[0], name[1]}
		if patch := patches.Find(name[:]...); patch != nil {
			copy(block[:], patch)
		} else {
			copy(block[:], names.Find(name[:]...))
		}
		existed := block[SizeField] > 0
		for byName.Peek() != nil && [2]uint64(byName.Peek()) == name {
			if came := byName.Next()[2]; came > 0 {
				block[SizeField], block[lengthField] = block[SizeField]+1, came-1
			} else {
				block[SizeField]--
			}
		}
		resized.Add(block[:]...)
		if exists := block[SizeField] > 0; exists && !existed {
			level.Blocks, longestNew = level.Blocks+1, max(longestNew, block[lengthField])
		} else if existed && !exists {
			level.Blocks, longestGone = level.Blocks-1, max(longestGone, block[lengthField])
		}
	}
	table := resized.Finish()
	defer table.File.Close()
	level.Resized = m.tx.AddPatch(level.Resized, 2, table)

	if longestNew >= level.MaxSignature {
		level.MaxSignature = longestNew
	} else if longestGone == level.MaxSignature {
		level.MaxSignature = 0
		eachBlock(m.tx, *level, func(block []uint64, _ bool) {
			if block[SizeField] > 0 {
				level.MaxSignature = max(level.MaxSignature, block[lengthField])
			}
		})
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

// flatten writes a level afresh, with no patches.
func flatten(g *graph, kept tables.Level) tables.Level {
	level := OpenLevel(g.tx, kept, g.nodes)
	defer level.Close()
	file := g.tx.Create("rows")
	keep := func(table rows.Table) tables.Ref {
		copied := rows.NewWriter(file, table.Fields)
		copied.AddAll(&table.Cursor().Stream)
		return tables.RefTo(copied.Finish())
	}
	return tables.Level{Blocks: kept.Blocks, MaxSignature: kept.MaxSignature, Names: keep(level.Names), Members: keep(level.Members)}
}
