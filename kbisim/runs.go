package kbisim

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
)

// A table of runs gives each node some values. A row is a node and the values
// that hold from it up to the next row's node. Neighbouring leaves are mostly in
// one block, so joins and sorts on runs move far less than they would on nodes.
// The tables are scratch files, which their user closes.

// A run starts at every multiple of longestRun, so that threads can start there.
const longestRun = 1 << 15

// blockRuns returns the runs of the nodes' blocks.
func (l *Level) blockRuns() rows.Table {
	runs := rows.NewWriter(l.job.Scratch(), 2)
	var node, last uint64
	for batch := range l.Members.Cursor().Batches {
		for _, block := range batch {
			if block != last || node%longestRun == 0 {
				runs.Add(node, block)
			}
			node, last = node+1, block
		}
	}
	return runs.Finish()
}

// NameRuns returns the runs of the two words of the nodes' block names, which are 0 for an absent node.
func (l *Level) NameRuns(memory int) rows.Table { return l.nameRuns(l.blockRuns(), memory) }

func (l *Level) nameRuns(blockRuns rows.Table, memory int) rows.Table {
	return translateRuns(l.job, blockRuns, l.Members.Rows, l.Names, 1, 2, memory)
}

// translateRuns replaces each run's number with the leading fields of a row of
// table, whose first row is that of firstNumber. Lower numbers get zeros. It
// closes the runs that it is given.
func translateRuns(j *job.Job, runs rows.Table, nodes uint64, table rows.Table, firstNumber uint64, fields, memory int) rows.Table {
	byNumber := extsort.NewRows(j, extsort.Config{Memory: memory / 2, Bounds: []uint64{firstNumber + table.Rows, nodes}})
	defer byNumber.Close()
	for run := range runs.Cursor().Rows {
		byNumber.Add(run[1], run[0])
	}
	runs.File.Close()

	bounds := []uint64{nodes, extsort.AnyValue, extsort.AnyValue}[:1+fields]
	byNode := extsort.NewRows(j, extsort.Config{Memory: memory / 2, Bounds: bounds})
	defer byNode.Close()
	values, translated := table.Cursor(), make([]uint64, 1+fields)
	for run := range byNumber.Sorted().Rows {
		translated[0] = run[1]
		if run[0] >= firstNumber {
			copy(translated[1:], values.At(run[0]-firstNumber))
		}
		byNode.Add(translated...)
	}
	byNumber.Close()

	result := rows.NewWriter(j.Scratch(), 1+fields)
	result.AddAll(byNode.Sorted())
	return result.Finish()
}

// EachNode yields every node below the given count with the values of its run.
func EachNode(runs rows.Table, nodes uint64) iter.Seq2[uint64, []uint64] {
	return func(yield func(uint64, []uint64) bool) {
		cursor := runs.Cursor()
		var run []uint64
		for cursor.Peek() != nil {
			run = append(run[:0], cursor.Next()...)
			end := nodes
			if next := cursor.Peek(); next != nil {
				end = next[0]
			} else if runs.File.Job().Failed() {
				return
			}
			for node := run[0]; node < end; node++ {
				if !yield(node, run[1:]) {
					return
				}
			}
		}
	}
}
