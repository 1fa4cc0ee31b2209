package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// The fields of a table of names, after the name's two words.
const (
	SizeField   = iota + 2 // the number of members
	LengthField            // the number of pairs in the signature
	nameFields
)

// A Level is a kept level as two plain tables. It must be closed.
type Level struct {
	Blocks uint64
	// Names has the row of block b at ordinal b-1.
	Names rows.Table
	// Members has each node's block, and 0 for an absent one.
	Members rows.Table

	job     *job.Job
	scratch []*job.File
}

// OpenLevel opens a kept level of a graph with that many terms. It may use all
// of the job's memory until it returns.
func OpenLevel(tx *tables.Tx, kept tables.Level, nodes uint64) *Level {
	l := &Level{Blocks: kept.Blocks, Names: tx.Table(kept.Names), Members: tx.Table(kept.Members), job: tx.Job()}
	if kept.Renamed != nil {
		l.renumber(tx.Table(*kept.Renamed))
	}
	if len(kept.Moved) > 0 || l.Members.Rows < nodes {
		l.applyPatches(tx, kept, nodes)
	}
	return l
}

// newScratch starts a table that lasts until Close.
func (l *Level) newScratch(fields int) *rows.Writer {
	l.scratch = append(l.scratch, l.job.Scratch())
	return rows.NewWriter(l.scratch[len(l.scratch)-1], fields)
}

// renumber replaces each number n in Members with the value at ordinal n of a table.
func (l *Level) renumber(numbers rows.Table) {
	members := l.newScratch(1)
	available := l.job.Memory - l.job.Memory/8
	if lookup := rows.LoadArray(&numbers.Cursor().Stream, numbers.Rows, available); lookup != nil {
		defer lookup.Free()
		for batch := range l.Members.Cursor().Batches {
			lookup.Replace(batch, 1)
			members.Add(batch...)
		}
	} else {
		runs := translateRuns(l.job, l.blockRuns(), l.Members.Rows, numbers, 0, 1, available)
		defer runs.File.Close()
		for _, value := range EachNode(runs, l.Members.Rows) {
			members.Add(value[0])
		}
	}
	l.Members = members.Finish()
}

// NamesSize returns the memory that LoadNames takes.
func (l *Level) NamesSize() int { return naming.Size * int(l.Blocks+1) }

// LoadNames returns the two words of each block's name, by block.
func (l *Level) LoadNames() memory.Buffer[[2]uint64] { return l.loadNames(nil) }

// loadNames also sets, in singletons if given, the bit of each block that has one member.
func (l *Level) loadNames(singletons []uint64) memory.Buffer[[2]uint64] {
	names := memory.Allocate[[2]uint64](int(l.Blocks + 1))
	// Threads share no word of singletons, as their ranges are multiples of 64.
	dealer := l.job.Deal(l.Blocks+1, 1<<16)
	l.job.Workers(min(l.job.Threads, int(l.Blocks>>16)+1), func(int) {
		cursor := l.Names.Cursor()
		for start, end := range dealer.Ranges {
			cursor.SeekOrdinal(max(start, 1) - 1)
			for block := max(start, 1); block < end; block++ {
				row := cursor.Next()
				names.Items[block][0], names.Items[block][1] = row[0], row[1]
				if singletons != nil {
					singletons[block/64] |= (1 - min(row[SizeField]-1, 1)) << (block % 64) // 1 for size 1, with no branch
				}
			}
		}
	})
	return names
}

// loadBlocks returns every node's block, or nil if they need more than limit bytes.
func (l *Level) loadBlocks(limit int) *rows.Array {
	// The array is about as large as the table, so one that is far too large is not read in vain.
	if l.job.SortAlways || l.Members.Bytes() > 2*int64(limit)+rows.PageSize {
		return nil
	}
	return rows.LoadArray(&l.Members.Cursor().Stream, l.Members.Rows, limit)
}

// PairWith calls visit with the block and another column's value for every node
// that is present, but not again for a pair that the node before had.
func (l *Level) PairWith(column *rows.Stream, visit func(block, value uint64)) {
	var lastBlock, lastValue uint64
	var values []uint64
	for blocks := range l.Members.Cursor().Batches {
		values = column.Read(append(values[:0], blocks...))
		for i, value := range values {
			if block := blocks[i]; block != 0 && (block != lastBlock || value != lastValue) {
				visit(block, value)
				lastBlock, lastValue = block, value
			}
		}
	}
}

// Close releases the level's scratch files.
func (l *Level) Close() {
	for _, file := range l.scratch {
		file.Close()
	}
}
