package update

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/tables"
)

// foldShare is the part of a graph, one in so many, that patches may come to. A
// fold costs about an ingest, so a change costs as much as ingesting that many triples.
const foldShare = 8

// NeedsFolding reports whether the patched triples, the added terms or the bytes on disk have outgrown their share by more than slack rows.
func NeedsFolding(graph tables.Graph, slack uint64) bool {
	const bytesPerSlackRow = 256
	grown := uint64(max(graph.Bytes()-graph.FreshBytes, 0))
	return graph.BySource.Patches.Rows() > graph.BySource.Rows/foldShare+slack ||
		graph.Terms.Count()-graph.Kinds.Rows > 2*graph.Kinds.Rows/foldShare+2*slack ||
		grown > 2*uint64(graph.FreshBytes)/foldShare+bytesPerSlackRow*max(slack, 1024)
}

// Fold writes the graph as an ingest would: with no patches, no unused terms, and ids in the order of keys.
func Fold(tx *tables.Tx, old tables.Graph) tables.Graph {
	j := tx.Job()
	j.Meter.Begin("folding the changes into the tables", "", 0)
	graph := tables.Graph{Name: old.Name, Prefixes: old.Prefixes}
	predicateIDs := foldPredicates(tx, old, &graph)
	defer predicateIDs.Free()
	kinds := tx.NewKindWriter()
	var nodeIDs rows.Table[uint64]
	graph.Terms, nodeIDs = foldDictionary(tx, old.Terms, tx.Kinds(old), kinds.Add)
	defer nodeIDs.Close()
	kinds.FinishInto(&graph)

	// Each end of the edges gets its new ids while they are sorted by that end.
	maxEdge := tables.Edge{Node: old.Terms.Count(), Predicate: graph.Predicates.Count(), Neighbor: graph.Nodes}
	bySource, ids := extsort.New(j, j.Budget.Share(3), extsort.Config[tables.Edge]{Max: maxEdge}), nodeIDs.Cursor()
	for edge := range tx.Edges(old.ByTarget).Cursor().Rows {
		bySource.Add(tables.Edge{Node: edge.Neighbor, Predicate: predicateIDs.At(edge.Predicate), Neighbor: ids.At(edge.Node)})
	}
	sorted := bySource.Sorted()
	edges := tables.NewEdgeSorter(tx, j.Budget.Rest(), graph.Nodes, graph.Predicates.Count())
	for batch := range sorted.Batches {
		for i := range batch {
			batch[i].Node = ids.At(batch[i].Node)
		}
		edges.Add(0, batch)
	}
	bySource.Close()
	edges.FinishInto(&graph)
	return graph
}

// foldPredicates returns each predicate's new id, by its old one.
func foldPredicates(tx *tables.Tx, old tables.Graph, graph *tables.Graph) *spill.Array[uint64] {
	j, count := tx.Job(), old.Predicates.Count()
	used := extsort.New(j, j.Budget.Rest(), extsort.Config[tables.Cell]{Max: tables.Cell{Ordinal: count, Value: 1}, Distinct: true})
	recent := cache.New[struct{}](1024)
	for edge := range tx.Edges(old.BySource).Cursor().Rows {
		if _, known := recent.Entry(edge.Predicate); !known {
			used.Add(tables.Cell{Ordinal: edge.Predicate, Value: 1})
		}
	}
	flags := tables.PatchColumn(j, rows.Empty[uint64](), used.Sorted(), count)
	defer flags.Close()
	used.Close()
	var newIDs rows.Table[uint64]
	graph.Predicates, newIDs = foldDictionary(tx, old.Predicates, flags, func([]byte, uint64) {})
	defer newIDs.Close()
	ids := spill.NewArray[uint64](j, j.Budget.Share(16), count)
	for id := range newIDs.Scan().Rows {
		ids.Add(id)
	}
	return ids
}

// foldDictionary sorts the keys that have a value other than 0 in used into a new
// dictionary. It shows each to visit, and returns a column of new ids by old ones.
func foldDictionary(
	tx *tables.Tx, old dictionary.Segments, used rows.Table[uint64], visit func(key []byte, id uint64),
) (dictionary.Segments, rows.Table[uint64]) {
	j := tx.Job()
	byKey, list := extsort.NewTexts(j, j.Budget.Take(0), 1), intern.NewList(j.Budget.Share(2))
	defer byKey.Close()
	keys := dictionary.NewCursor(tx, old)
	var first uint64
	for isUsed := range used.Scan().Rows {
		if list.Full() {
			byKey.Input(0).AddList(list, first)
			first += uint64(list.Count())
			list.Reset()
		}
		id := first + uint64(list.Count())
		if isUsed == 0 {
			list.Skip()
		} else if key := keys.Key(id); len(key) <= list.Longest() {
			list.Append(key)
		} else {
			list.Skip()
			byKey.Input(0).AddLong(id, key)
		}
	}
	byKey.Input(0).AddList(list, first)
	list.Free()
	keys.Close()

	sorted, writer := byKey.SortedWithin(j.Budget.Available()/2), dictionary.NewWriter(tx, 0)
	byOldID := extsort.New(j, j.Budget.Share(2), extsort.Config[tables.Cell]{Max: tables.Cell{Ordinal: old.Count(), Value: old.Count()}})
	defer byOldID.Close()
	for sorted.Next() {
		id := writer.Add(sorted.Text, sorted.Shared)
		visit(sorted.Text, id)
		byOldID.Add(tables.Cell{Ordinal: sorted.Tag, Value: id})
	}
	return writer.Finish(), tables.PatchColumn(j, rows.Empty[uint64](), byOldID.Sorted(), old.Count())
}
