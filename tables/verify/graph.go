package verify

import (
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

func (v verifier) graphTables() {
	predicates, maxKind := v.graph.Predicates.Count(), tables.MaxKind(v.terms)
	isEdge := func(e tables.Edge) bool { return e.Node < v.terms && e.Predicate < predicates && e.Neighbor < v.terms }
	eachAlone(v, 3, isEdge, v.graph.BySource.Ref, v.graph.ByTarget.Ref)
	eachAlone(v, 3, func(p tables.EdgePatch) bool { return isEdge(p.Edge) && p.Change <= tables.Added },
		slices.Concat(v.graph.BySource.Patches, v.graph.ByTarget.Patches)...)
	eachAlone(v, 0, below(maxKind), v.graph.Kinds.Ref)
	eachAlone(v, 1, func(c tables.Cell) bool { return c.Ordinal < v.terms && c.Value < maxKind }, v.graph.Kinds.Patches...)
}

// triples compares the two edge orders by a sum of hashes, which needs no sort.
func (v verifier) triples() {
	seed := maphash.MakeSeed()
	sumOf := func(edges tables.Patched[tables.Edge, tables.EdgePatch], side tables.Side) (sum uint64) {
		var count uint64
		for edge := range v.tx.Edges(edges).Cursor().Rows {
			if side == tables.Incoming {
				edge = edge.Reversed()
			}
			sum, count = sum+maphash.Comparable(seed, edge), count+1
		}
		v.sameCount(edges.File, "the number of triples", count, v.graph.Triples)
		return sum
	}
	if sumOf(v.graph.BySource, tables.Outgoing) != sumOf(v.graph.ByTarget, tables.Incoming) {
		v.damaged(v.graph.ByTarget.File, "its triples are not those of "+v.graph.BySource.File)
	}
}

// nodes checks that just the terms that are in some triple have a kind.
func (v verifier) nodes(kinds rows.Table[uint64]) {
	sources, targets := v.tx.Edges(v.graph.BySource).Cursor(), v.tx.Edges(v.graph.ByTarget).Cursor()
	var id, count uint64
	for kind := range kinds.Scan().Rows {
		triples, present := skipThrough(sources.Stream, id)+skipThrough(targets.Stream, id), kind != tables.KindAbsent
		wrongRange := present && id < v.graph.Kinds.Rows && v.graph.IRIs.Contains(id) != (kind == tables.KindIRI)
		if present != (triples > 0) || wrongRange {
			v.damaged(v.graph.Kinds.File, fmt.Sprintf("term %d has the wrong kind", id))
			return
		}
		id++
		if present {
			count++
		}
	}
	v.sameCount(v.graph.Kinds.File, "the number of nodes", count, v.graph.Nodes)
}

// skipThrough consumes the rows whose first field is at most key, and counts them.
func skipThrough[R rows.Row](sorted *rows.Stream[R], key uint64) (count uint64) {
	for batch := sorted.NextBelow(key + 1); len(batch) > 0; batch = sorted.NextBelow(key + 1) {
		count += uint64(len(batch))
	}
	return count
}
