package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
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
		to, from := move[moveNewName:], move[moveOldName:]
		moved.Add(move[moveNode], to[0], to[1])
		if to[0]|to[1] != 0 {
			byName.Add(to[0], to[1], 1+move[moveLength])
		}
		if from[0]|from[1] != 0 {
			byName.Add(from[0], from[1], 0)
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
				block[SizeField], block[LengthField] = block[SizeField]+1, came-1
			} else {
				block[SizeField]--
			}
		}
		resized.Add(block[:]...)
		if exists := block[SizeField] > 0; exists && !existed {
			level.Blocks, longestNew = level.Blocks+1, max(longestNew, block[LengthField])
		} else if existed && !exists {
			level.Blocks, longestGone = level.Blocks-1, max(longestGone, block[LengthField])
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
				level.MaxSignature = max(level.MaxSignature, block[LengthField])
			}
		})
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
