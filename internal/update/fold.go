package update

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// foldShare is the part of a graph, one in so many, that patches may come to. A
// fold costs about an ingest, so a change costs as much as ingesting that many triples.
const foldShare = 8

// needsFolding reports whether the patched triples, the added terms or the bytes on disk have outgrown their share.
func needsFolding(graph tables.Graph, policy kbisim.Policy) bool {
	const bytesPerSlackRow = 256
	grown := uint64(max(graph.Bytes()-graph.FreshBytes, 0))
	return tables.PatchRows(graph.BySource.Patches) > graph.BySource.Rows/foldShare+policy.Slack ||
		graph.Terms.Count()-graph.Kinds.Rows > 2*graph.Kinds.Rows/foldShare+2*policy.Slack ||
		grown > 2*uint64(graph.FreshBytes)/foldShare+bytesPerSlackRow*max(policy.Slack, 1024)
}

// fold writes the graph as an ingest would: with no patches, no unused terms, and ids in the order of keys.
func fold(tx *tables.Tx, old tables.Graph) tables.Graph {
	j := tx.Job()
	j.Meter.Begin("folding the changes into the tables", "", 0)
	graph := tables.Graph{Prefixes: old.Prefixes}
	predicateIDs := foldPredicates(tx, old, &graph)
	defer predicateIDs.Free()
	nodeIDs := foldNodes(tx, old, &graph)
	defer nodeIDs.File.Close()

	// Each end of the edges gets its new ids while they are sorted by that end.
	bySource := extsort.NewRows(j, extsort.Config{
		Memory: j.Memory / 3, Bounds: []uint64{old.Terms.Count(), graph.Predicates.Count(), graph.Nodes},
	})
	defer bySource.Close()
	ids := nodeIDs.Cursor()
	for edge := range tx.Edges(old.ByTarget).Cursor().Rows {
		bySource.Add(edge[2], predicateIDs.At(edge[1]), ids.At(edge[0])[0])
	}
	edges := tables.NewEdgeSorter(tx, graph.Nodes, graph.Predicates.Count(), j.Memory/2)
	defer edges.Close()
	for batch := range bySource.Sorted().Batches {
		for i := 0; i < len(batch); i += 3 {
			batch[i] = ids.At(batch[i])[0]
		}
		edges.Add(0, batch)
	}
	bySource.Close()
	edges.FinishInto(&graph)
	return graph
}

// foldPredicates returns each predicate's new id, by its old one.
func foldPredicates(tx *tables.Tx, old tables.Graph, graph *tables.Graph) spill.Words {
	j, count := tx.Job(), old.Predicates.Count()
	used := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 4, Bounds: []uint64{count, 1}, Distinct: true})
	defer used.Close()
	var recent [1024]uint64
	for edge := range tx.Edges(old.BySource).Cursor().Rows {
		if slot := &recent[edge[1]%uint64(len(recent))]; *slot != edge[1]+1 {
			*slot = edge[1] + 1
			used.Add(edge[1], 1)
		}
	}
	flags := tables.PatchColumn(rows.NewWriter(j.Scratch(), 1), rows.Empty(1), used.Sorted(), count)
	defer flags.File.Close()
	used.Close()

	var newIDs rows.Table
	graph.Predicates, newIDs = foldDictionary(tx, old.Predicates, flags, func([]byte, uint64) {})
	defer newIDs.File.Close()
	ids := spill.NewWords(j, count, j.Memory/16)
	for batch := range newIDs.Cursor().Batches {
		ids.Append(batch...)
	}
	return ids
}

// foldNodes returns a scratch table of each node's new id, by its old one.
func foldNodes(tx *tables.Tx, old tables.Graph, graph *tables.Graph) (newIDs rows.Table) {
	kinds := tx.NewKindWriter()
	graph.Terms, newIDs = foldDictionary(tx, old.Terms, tx.Kinds(old), kinds.Add)
	kinds.FinishInto(graph)
	return newIDs
}

// foldDictionary sorts the keys that have a value other than 0 in used into a new
// dictionary. It shows each to visit, and returns a column of new ids by old ones.
func foldDictionary(
	tx *tables.Tx, old dictionary.Segments, used rows.Table, visit func(key []byte, id uint64),
) (dictionary.Segments, rows.Table) {
	j := tx.Job()
	byKey, list := extsort.NewTexts(j, 0, 1), intern.NewList(j.Memory/2)
	defer byKey.Close()
	defer list.Free()
	keys := dictionary.NewCursor(tx, old)
	defer keys.Close()
	var first uint64
	for row := range used.Cursor().Rows {
		if list.Full() {
			byKey.Lane(0).AddList(list, first)
			first += uint64(list.Count())
			list.Reset()
		}
		id := first + uint64(list.Count())
		if row[0] == 0 {
			list.Skip()
		} else if key := keys.Key(id); len(key) <= list.Longest() {
			list.Append(key)
		} else {
			list.Skip()
			byKey.Lane(0).AddLong(id, key)
		}
	}
	byKey.Lane(0).AddList(list, first)
	list.Free()

	byOldID := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 3, Bounds: []uint64{old.Count(), old.Count()}})
	defer byOldID.Close()
	writer := dictionary.NewWriter(tx, 0)
	for sorted := byKey.Sorted(j.Memory / 2); sorted.Next(); {
		id := writer.Add(sorted.Text, sorted.Shared)
		visit(sorted.Text, id)
		byOldID.Add(sorted.Tag, id)
	}
	return writer.Finish(), tables.PatchColumn(rows.NewWriter(j.Scratch(), 1), rows.Empty(1), byOldID.Sorted(), old.Count())
}
