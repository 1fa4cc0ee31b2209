package ingest

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

// writeEdges gives the batches' triples their ids, which it closes, and sorts them into the graph's edge tables.
func writeEdges(tx *tables.Tx, graph *tables.Graph, all *batches, ids *extsort.Sorter[termID]) {
	j := tx.Job()
	var total uint64
	for _, b := range all.list {
		total += b.triples.Rows
	}
	stage := j.Meter.Begin("sorting edges", "triples", int64(total))
	queue := &batchQueue{batches: all.list, ids: ids.SortedWithin(j.Budget.Size() / 8)}
	_, largest := all.termCounts()
	idOf := memory.Allocate[uint64](j.Budget, j.Threads*largest)
	edges := tables.NewEdgeSorter(tx, j.Budget.Rest(), graph.Terms.Count(), graph.Predicates.Count())
	j.Workers(j.Threads, func(worker int) {
		queue.each(idOf.Items[worker*largest:], func(triples []tables.Edge) {
			edges.Add(worker, triples)
			stage.Done.Add(int64(len(triples)))
		})
	})
	idOf.Free()
	ids.Close()
	all.closeFiles()
	j.Meter.Begin("writing edges", "", 0)
	edges.FinishInto(graph)
}
