package tables

import "github.com/rdfsum/rdfsum/internal/extmem/extsort"

// An EdgeSorter makes a graph's two edge tables from edges in any order, with
// a lane for each of the job's threads. It must be closed.
type EdgeSorter struct {
	tx                 *Tx
	bySource, byTarget *extsort.Rows
}

// NewEdgeSorter returns a sorter for ids up to the given counts.
func NewEdgeSorter(tx *Tx, nodes, predicates uint64, memory int) *EdgeSorter {
	config := extsort.Config{
		Memory: memory / 2, Lanes: tx.job.Threads, Distinct: true,
		Bounds: []uint64{nodes, max(predicates, 1) - 1, nodes},
	}
	return &EdgeSorter{tx, extsort.NewRows(tx.job, config), extsort.NewRows(tx.job, config)}
}

// Add adds a batch of (source, predicate, target), which it overwrites.
func (s *EdgeSorter) Add(lane int, edges []uint64) {
	s.bySource.Lane(lane).AddBatch(edges)
	for i := 0; i+2 < len(edges); i += 3 {
		edges[i], edges[i+2] = edges[i+2], edges[i]
	}
	s.byTarget.Lane(lane).AddBatch(edges)
}

// Finish writes the distinct edges in both orders.
func (s *EdgeSorter) Finish() (bySource, byTarget Ref) {
	write := func(sorter *extsort.Rows) Ref {
		table := s.tx.NewTable(3)
		table.AddAll(sorter.Sorted())
		sorter.Close()
		return RefTo(table.Finish())
	}
	s.tx.job.Together(func() { bySource = write(s.bySource) }, func() { byTarget = write(s.byTarget) })
	return bySource, byTarget
}

// FinishInto is Finish for the last tables of a graph that is written afresh.
func (s *EdgeSorter) FinishInto(graph *Graph) {
	graph.BySource.Ref, graph.ByTarget.Ref = s.Finish()
	graph.Triples, graph.FreshBytes = graph.BySource.Rows, graph.Bytes()
}

// Close releases the sorter.
func (s *EdgeSorter) Close() {
	s.bySource.Close()
	s.byTarget.Close()
}
