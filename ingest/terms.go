package ingest

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// A termID is the id of the term with a tag.
type termID struct{ tag, id uint64 }

// numberTerms merges the batches' terms into the two dictionaries and the table of kinds.
func numberTerms(tx *tables.Tx, terms *extsort.Texts, all *batches) (tables.Graph, *extsort.Sorter[termID]) {
	predicates, nodes, kinds := dictionary.NewWriter(tx, 0), dictionary.NewWriter(tx, 0), tx.NewKindWriter()
	ids := assignIDs(tx.Job(), "numbering terms", terms, all, 0, predicates.Add, func(key []byte, shared int) uint64 {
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

// assignIDs merges the terms and closes them, asking once for the id of each distinct one. It returns
// a sorter with a row for every tag. Known is the number of ids that were given out before.
func assignIDs(j *job.Job, stageName string, terms *extsort.Texts, all *batches, known uint64, predicateID, nodeID idFunc) *extsort.Sorter[termID] {
	const progressStep = 4096
	defer terms.Close()
	total, _ := all.termCounts()
	stage := j.Meter.Begin(stageName, "terms", int64(total))
	ids := extsort.New(j, j.Budget.Share(3), extsort.Config[termID]{Max: termID{all.firstTag(len(all.list)), known + uint64(total)}})
	sorted, input := terms.SortedWithin(j.Budget.Size()/2), ids.Input(0)
	var id uint64
	for done := int64(1); sorted.Next(); done++ {
		switch {
		case sorted.Repeated():
		case dictionary.IsPredicate(sorted.Text):
			id = predicateID(sorted.Text, sorted.Shared)
		default:
			id = nodeID(sorted.Text, sorted.Shared)
		}
		input.Add(termID{sorted.Tag, id})
		if done%progressStep == 0 {
			stage.Done.Store(done)
		}
	}
	return ids
}
