package tables

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// An EdgeSorter makes a graph's two edge tables from outgoing edges in any order,
// which each of the job's threads may add. It must be closed.
type EdgeSorter struct {
	tx                 *Tx
	budget             *memory.Budget
	bySource, byTarget *extsort.Sorter[Edge]
}

// NewEdgeSorter returns a sorter for ids up to the given counts, with a budget of its own.
func NewEdgeSorter(tx *Tx, budget *memory.Budget, nodes, predicates uint64) *EdgeSorter {
	config := extsort.Config[Edge]{Max: Edge{nodes, max(predicates, 1) - 1, nodes}, Workers: tx.job.Threads, Distinct: true}
	return &EdgeSorter{tx, budget, extsort.New(tx.job, budget.Share(2), config), extsort.New(tx.job, budget.Rest(), config)}
}

// Add adds a batch, which it overwrites.
func (s *EdgeSorter) Add(worker int, edges []Edge) {
	s.bySource.Input(worker).AddBatch(edges)
	for i, edge := range edges {
		edges[i] = edge.Reversed()
	}
	s.byTarget.Input(worker).AddBatch(edges)
}

// Finish writes the distinct edges in both orders, and closes the sorter.
func (s *EdgeSorter) Finish() (bySource, byTarget rows.Table[Edge]) {
	defer s.Close()
	write := func(sorter *extsort.Sorter[Edge]) rows.Table[Edge] {
		defer sorter.Close()
		return NewTable[Edge](s.tx).FinishWith(sorter.Sorted())
	}
	s.tx.job.Together(func() { bySource = write(s.bySource) }, func() { byTarget = write(s.byTarget) })
	return bySource, byTarget
}

// FinishInto is Finish for the last tables of a graph that is written afresh.
func (s *EdgeSorter) FinishInto(graph *Graph) {
	bySource, byTarget := s.Finish()
	graph.BySource.Ref, graph.ByTarget.Ref = RefTo(bySource), RefTo(byTarget)
	graph.Triples, graph.FreshBytes = bySource.Rows, graph.Bytes()
}

// Close releases the sorter.
func (s *EdgeSorter) Close() { s.budget.Release() }
