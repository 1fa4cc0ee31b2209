package verify

import (
	"fmt"
	"hash/maphash"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

func (v verifier) graphTables() {
	predicates, maxKind := v.graph.Predicates.Count(), tables.MaxKind(v.terms)
	isEdge := func(row []uint64) bool { return row[0] < v.terms && row[1] < predicates && row[2] < v.terms }
	for _, edges := range []tables.Patched{v.graph.BySource, v.graph.ByTarget} {
		v.eachAlone(3, isEdge, edges.Ref)
		v.eachAlone(3, func(row []uint64) bool { return isEdge(row) && row[3] <= tables.Added }, edges.Patches...)
	}
	v.eachAlone(0, func(row []uint64) bool { return row[0] < maxKind }, v.graph.Kinds.Ref)
	v.eachAlone(1, func(row []uint64) bool { return row[0] < v.terms && row[1] < maxKind }, v.graph.Kinds.Patches...)
}

// triples compares the two edge orders by a sum of hashes, which needs no sort.
func (v verifier) triples() {
	seed := maphash.MakeSeed()
	sumOf := func(edges tables.Patched, subject, object int) (sum uint64) {
		var count uint64
		for edge := range v.tx.Edges(edges).Cursor().Rows {
			sum += maphash.Comparable(seed, [3]uint64{edge[subject], edge[1], edge[object]})
			count++
		}
		v.sameCount(edges.Ref, "the number of triples", count, v.graph.Triples)
		return sum
	}
	if sumOf(v.graph.BySource, 0, 2) != sumOf(v.graph.ByTarget, 2, 0) {
		v.damaged(v.graph.ByTarget.Ref, "its triples are not those of "+v.graph.BySource.File)
	}
}

// nodes checks that just the terms that are in some triple have a kind.
func (v verifier) nodes(kinds rows.Table) {
	sources, targets := v.tx.Edges(v.graph.BySource).Cursor(), v.tx.Edges(v.graph.ByTarget).Cursor()
	var id, count uint64
	for kind := range kinds.Cursor().Rows {
		isSource, isTarget := skipNode(sources.Stream, id), skipNode(targets.Stream, id)
		present := kind[0] != tables.KindAbsent
		wrongRange := present && id < v.graph.Kinds.Rows && v.graph.IRIs.Contains(id) != (kind[0] == tables.KindIRI)
		if present != (isSource || isTarget) || wrongRange {
			v.damaged(v.graph.Kinds.Ref, fmt.Sprintf("term %d has the wrong kind", id))
			return
		}
		id++
		if present {
			count++
		}
	}
	v.sameCount(v.graph.Kinds.Ref, "the number of nodes", count, v.graph.Nodes)
}

// skipNode consumes the rows of the next node and reports whether it has any.
func skipNode(edges *rows.Stream, node uint64) (found bool) {
	for len(edges.TakeBelow(node+1)) > 0 {
		found = true
	}
	return found
}
