// Package summary derives the quotient graph from a level.
package summary

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// EdgeFields is the length of a row of Quotient.Edges.
const EdgeFields = 5

// A Quotient is a summary's statements about blocks, as two streams that are
// each in the order of their lines. It holds up to seven eighths of the job's
// memory, and must be closed.
type Quotient struct {
	Predicates *Ranking
	// Edges has rows of (source block, predicate's rank, two words of the target's
	// name, number of triples). The last is 0 unless counts were asked for.
	Edges *rows.Stream
	// Attributes has the classes, datatype and size of each block.
	Attributes *Attributes

	tx      *tables.Tx
	level   *kbisim.Level
	sorters []*extsort.Rows
	names   memory.Buffer[[2]uint64]
}

// NewQuotient computes the quotient of the stored graph by a level that was built with the options.
func NewQuotient(tx *tables.Tx, options tables.Options, level *kbisim.Level, counted bool) *Quotient {
	j, graph := tx.Job(), tx.Manifest().Graph
	share := j.Memory / 16
	q := &Quotient{tx: tx, level: level}
	q.Predicates = RankPredicates(tx, graph, []string{SizePredicate, DatatypePredicate}, share)

	// Edges are sorted by source if their targets' names can be looked up, else by target to join them.
	namesFit := level.NamesSize() <= 7*share
	edgeMemory := 11*share - min(level.NamesSize(), 7*share)
	edges := q.sorter(extsort.Config{
		Memory: 7 * share, Lanes: j.Threads, Distinct: !counted,
		Bounds: []uint64{level.Blocks, q.Predicates.Count, level.Blocks},
	})
	classes := q.sorter(extsort.Config{
		Memory: share, Lanes: j.Threads, Distinct: true,
		Bounds: []uint64{graph.Terms.Count(), q.Predicates.Count, level.Blocks},
	})
	kbisim.Project(tx, options, level, kbisim.Projection{
		Edges:     q.rankInto(edges, !namesFit),
		Classes:   q.rankInto(classes, true),
		EveryEdge: counted,
		Memory:    7 * share,
	})

	j.Meter.Begin("sorting the summary", "", 0)
	j.Together(func() {
		q.Attributes = sortAttributes(tx, options, level, q.Predicates, classes, share)
	}, func() {
		sorted := withCounts(edges.SortedWithin(edgeMemory), counted)
		if namesFit {
			q.Edges = q.lookUpTargets(sorted)
		} else {
			q.Edges = q.joinTargets(edges, sorted, 7*share)
		}
	})
	return q
}

func (q *Quotient) sorter(config extsort.Config) *extsort.Rows {
	q.sorters = append(q.sorters, extsort.NewRows(q.tx.Job(), config))
	return q.sorters[len(q.sorters)-1]
}

// rankInto adds batches to a sorter with ranks in place of predicates, and their ends swapped if asked.
func (q *Quotient) rankInto(sorter *extsort.Rows, swap bool) func(int, []uint64) {
	return func(lane int, batch []uint64) {
		for i := 0; i+2 < len(batch); i += 3 {
			batch[i+1] = q.Predicates.Rank(batch[i+1])
			if swap {
				batch[i], batch[i+2] = batch[i+2], batch[i]
			}
		}
		sorter.Lane(lane).AddBatch(batch)
	}
}

// withCounts widens sorted rows of three fields to EdgeFields. If counted, it
// makes one row of each row's repeats, with their number last.
func withCounts(sorted *rows.Stream, counted bool) *rows.Stream {
	var wide []uint64
	return rows.NewStream(EdgeFields, func() []uint64 {
		wide = wide[:0]
		if !counted {
			batch := sorted.Buffered()
			for i := 0; i+2 < len(batch); i += 3 {
				wide = append(wide, batch[i], batch[i+1], batch[i+2], 0, 0)
			}
			sorted.Consume(len(batch))
			return wide
		}
		for row := sorted.Peek(); row != nil; row = sorted.Peek() {
			if len(wide) == 0 || rows.Less(wide[len(wide)-EdgeFields:][:3], row) {
				if len(wide) >= 256*EdgeFields {
					break
				}
				wide = append(wide, row[0], row[1], row[2], 0, 0)
			}
			wide[len(wide)-1]++
			sorted.Next()
		}
		return wide
	})
}

func (q *Quotient) lookUpTargets(bySource *rows.Stream) *rows.Stream {
	q.names = q.level.LoadNames()
	return rows.NewStream(EdgeFields, func() []uint64 {
		batch := bySource.Buffered()
		bySource.Consume(len(batch))
		for i := 0; i+3 < len(batch); i += EdgeFields {
			name := &q.names.Items[batch[i+2]]
			batch[i+2], batch[i+3] = name[0], name[1]
		}
		return batch
	})
}

func (q *Quotient) joinTargets(first *extsort.Rows, byTarget *rows.Stream, bytes int) *rows.Stream {
	bySource := q.sorter(extsort.Config{
		Memory: bytes,
		Bounds: []uint64{q.level.Blocks, q.Predicates.Count, extsort.AnyValue, extsort.AnyValue, q.tx.Manifest().Graph.Triples},
	})
	names := q.level.Names.Cursor()
	for row := range byTarget.Rows {
		name := names.At(row[0] - 1)
		bySource.Add(row[2], row[1], name[0], name[1], row[4])
	}
	first.Close()
	return bySource.Sorted()
}

// Close releases the quotient.
func (q *Quotient) Close() {
	for _, sorter := range q.sorters {
		sorter.Close()
	}
	if q.Attributes != nil {
		q.Attributes.sorter.Close()
	}
	q.names.Free()
	q.Predicates.Free()
}
