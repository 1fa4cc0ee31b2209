package ingest

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// numberTerms merges the batches' terms into the two dictionaries and the table
// of kinds. It returns them with a sorter of (tag, id), a row for every tag.
func numberTerms(tx *tables.Tx, terms *extsort.Texts, all *batches) (tables.Graph, *extsort.Rows) {
	j := tx.Job()
	total, _ := all.termCounts()
	stage := j.Meter.Begin("numbering terms", "terms", int64(total))
	sorted := terms.Sorted(j.Memory / 2)
	ids := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 3, Bounds: []uint64{all.firstTag(len(all.list)), uint64(total)}})

	predicates, nodes := dictionary.NewWriter(tx, 0), dictionary.NewWriter(tx, 0)

	kinds := tx.NewKindWriter()
	assignIDs(sorted, ids, stage, predicates.Add, func(key []byte, shared int) uint64 {
		id := nodes.Add(key, shared)
		kinds.Add(key, id)
		return id
	})
	graph := tables.Graph{Predicates: predicates.Finish(), Terms: nodes.Finish()}
	kinds.FinishInto(&graph)
	return graph, ids
}

// An idFunc returns the id of a key that has shared bytes in common with the one before.
type idFunc func(key []byte, shared int) uint64

// assignIDs adds (tag, id) to ids for every term, asking once for the id of each distinct one.
func assignIDs(sorted *extsort.TextStream, ids *extsort.Rows, stage *job.Stage, predicateID, nodeID idFunc) {
	const progressStep = 4096
	var id uint64
	for done := int64(1); sorted.Next(); done++ {
		switch {
		case sorted.Repeated():
		case dictionary.IsPredicate(sorted.Text):
			id = predicateID(sorted.Text, sorted.Shared)
		default:
			id = nodeID(sorted.Text, sorted.Shared)
		}
		ids.Add(sorted.Tag, id)
		if done%progressStep == 0 {
			stage.Done.Store(done)
		}
	}
}
