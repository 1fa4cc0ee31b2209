package ingest

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

// writeEdges gives the batches' triples their ids and sorts them into the graph's edge tables.
func writeEdges(tx *tables.Tx, graph *tables.Graph, all *batches, ids *extsort.Rows) {
	j := tx.Job()
	var total uint64
	for _, b := range all.list {
		total += b.triples.Rows
	}
	_, mostTerms := all.termCounts()
	stage := j.Meter.Begin("sorting edges", "triples", int64(total))
	queue := &batchQueue{batches: all.list, ids: ids.SortedWithin(j.Memory / 8)}
	edges := tables.NewEdgeSorter(tx, graph.Terms.Count(), graph.Predicates.Count(), j.Memory-j.Memory/8-8*mostTerms*j.Threads)
	defer edges.Close()

	j.Workers(j.Threads, func(lane int) {
		idOf := memory.Allocate[uint64](mostTerms)
		defer idOf.Free()
		for triples, ok := queue.take(idOf.Items); ok; triples, ok = queue.take(idOf.Items) {
			for batch := range triples.Cursor().Batches {
				for i, number := range batch {
					batch[i] = idOf.Items[number]
				}
				edges.Add(lane, batch)
				stage.Done.Add(int64(len(batch) / 3))
			}
		}
	})
	ids.Close()
	all.closeFiles()
	j.Meter.Begin("writing edges", "", 0)
	edges.FinishInto(graph)
}
