package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// number makes a block of each distinct name and writes the level to a new file.
func (s *signatures) number(tx *tables.Tx) tables.Level {
	j, file := s.graph.job, tx.Create("rows")
	blocks := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 3, Bounds: []uint64{s.graph.nodes, s.names.Count()}})
	defer blocks.Close()
	level := s.writeNames(file, blocks)
	level.Members = s.writeMembers(file, blocks.Sorted())
	return level
}

// writeNames writes a row for each block, and adds (slot, block) to the sorter for each slot.
func (s *signatures) writeNames(file *job.File, blocks *extsort.Rows) tables.Level {
	defer s.names.Close()
	var level tables.Level
	names := rows.NewWriter(file, nameFields)
	var block [nameFields]uint64
	for row := range s.names.SortedWithin(s.graph.job.Memory / 2).Rows {
		if level.Blocks == 0 || row[0] != block[0] || row[1] != block[1] {
			if level.Blocks > 0 {
				names.Add(block[:]...)
			}
			block = [nameFields]uint64{row[0], row[1], 0, row[slotLengthField]}
			level.Blocks++
			level.MaxSignature = max(level.MaxSignature, row[slotLengthField])
		}
		block[SizeField] += row[slotSizeField]
		blocks.Add(row[slotField], level.Blocks)
	}
	if level.Blocks > 0 {
		names.Add(block[:]...)
	}
	level.Names = tables.RefTo(names.Finish())
	return level
}

// writeMembers replaces each node's slot with its block.
func (s *signatures) writeMembers(file *job.File, blocks *rows.Stream) tables.Ref {
	g := s.graph
	members := rows.NewWriter(file, 1)
	lanes := make([]*rows.Cursor, len(s.slots))
	for lane, slots := range s.slots {
		lanes[lane] = slots.Cursor()
		defer slots.File.Close()
	}
	blockOf, buffer := make([]uint64, 1, s.segmentSize+1), make([]uint64, s.segmentSize)
	for start, end := range g.job.Deal(g.nodes, s.segmentSize).Ranges {
		blockOf = blockOf[:1]
		for batch := blocks.TakeBelow(end); len(batch) > 0; batch = blocks.TakeBelow(end) {
			for i := 1; i < len(batch); i += 2 {
				blockOf = append(blockOf, batch[i])
			}
		}
		segment := lanes[s.laneOf[start/s.segmentSize]].Read(buffer[:end-start])
		for i, slot := range segment {
			segment[i] = blockOf[slot]
		}
		members.Add(segment...)
	}
	return tables.RefTo(members.Finish())
}
