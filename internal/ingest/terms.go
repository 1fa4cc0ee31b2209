package ingest

import (
	"github.com/rdfsum/rdfsum/internal/dictionary"
	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/tables"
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
	kinds := tx.NewTable(1)
	var classifier tables.Classifier
	var id uint64
	for done := 1; sorted.Next(); done++ {
		switch {
		case sorted.Repeated():
		case dictionary.IsPredicate(sorted.Text):
			id = predicates.Add(sorted.Text, sorted.Shared)
		default:
			id = nodes.Add(sorted.Text, sorted.Shared)
			kinds.Add(classifier.Kind(sorted.Text, id))
		}
		ids.Add(sorted.Tag, id)
		if done%4096 == 0 {
			stage.Done.Store(int64(done))
		}
	}
	graph := tables.Graph{Predicates: predicates.Finish(), Terms: nodes.Finish(), Kinds: tables.Patched{Ref: tables.RefTo(kinds.Finish())}}
	graph.Nodes, graph.IRIs = graph.Terms.Count(), classifier.IRIs
	return graph, ids
}
