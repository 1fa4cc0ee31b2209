// Package summary says what levels mean. This package derives the quotient graph and
// inspects single nodes, and those below it derive the schema, explanations and drift.
// They are a stage of rdfsum and no API: their entry points take a job, which no other program can make.
package summary

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// An Edge is a summary's edge from the block with a number to the one with a name.
type Edge struct {
	Source    uint64
	Predicate uint64 // its rank
	Target    naming.Name
	Triples   uint64 // 0 unless counts were asked for
}

// A Quotient is a summary's statements about blocks, as two streams that are each in the order of their lines.
type Quotient struct {
	Predicates *Ranking
	Edges      *rows.Stream[Edge]
	// Attributes has the classes, datatype and size of each block.
	Attributes *Attributes

	view   *tables.View
	level  *tables.Level
	budget *memory.Budget
}

// NewQuotient computes the quotient of a graph by a level that was built on it. It uses
// the memory that is available, keeps what reading needs, and must be closed.
func NewQuotient(v *tables.View, level *tables.Level, counted bool) *Quotient {
	j := v.Job
	q := &Quotient{view: v, level: level, Predicates: RankPredicates(v.Tx, v.Stored, SizePredicate, DatatypePredicate)}
	q.budget = j.Budget.Rest()
	defer q.budget.Trim()
	// Edges are sorted by source if their targets' names can be looked up, else by target to join them.
	namesFit := level.NameBytes() <= q.budget.Size()/2
	classes := extsort.New(j, q.budget.Share(16), extsort.Config[tables.Edge]{
		Max: tables.Edge{Node: v.Nodes, Predicate: q.Predicates.Count, Neighbor: level.Blocks}, Workers: j.Threads, Distinct: true,
	})
	edgeMemory := q.budget.Share(2)
	edges := extsort.New(j, edgeMemory, extsort.Config[tables.Edge]{
		Max: tables.Edge{Node: level.Blocks, Predicate: q.Predicates.Count, Neighbor: level.Blocks}, Workers: j.Threads, Distinct: !counted,
	})
	v.Project(q.budget.Rest(), level, tables.Projection{Edges: q.rankInto(edges, !namesFit), Classes: q.rankInto(classes, true), EveryEdge: counted})

	j.Meter.Begin("sorting the summary", "", 0)
	attributeMemory := q.budget.Share(4)
	// The names are loaded when the edges have been sorted, so the two share what is left.
	withinBytes := edgeMemory.Size() + q.budget.Available() - min(level.NameBytes(), q.budget.Size()/2)
	j.Together(func() {
		q.Attributes = q.sortAttributes(attributeMemory, classes)
	}, func() {
		if sorted := withCounts(edges.SortedWithin(withinBytes), counted); namesFit {
			q.Edges = q.lookUpTargets(sorted)
		} else {
			q.Edges = q.joinTargets(sorted)
			edges.Close()
		}
	})
	return q
}

// rankInto adds batches to a sorter with ranks in place of predicates, and reversed if asked.
func (q *Quotient) rankInto(sorter *extsort.Sorter[tables.Edge], reverse bool) func(int, []tables.Edge) {
	return func(worker int, batch []tables.Edge) {
		for i := range batch {
			if batch[i].Predicate = q.Predicates.Rank(batch[i].Predicate); reverse {
				batch[i] = batch[i].Reversed()
			}
		}
		sorter.Input(worker).AddBatch(batch)
	}
}

type countedEdge struct {
	tables.Edge
	triples uint64
}

// withCounts makes one row of each edge's repeats, with their number if they are counted.
func withCounts(sorted *rows.Stream[tables.Edge], counted bool) *rows.Stream[countedEdge] {
	return rows.Map(sorted.NextBatch, func(edges []countedEdge, batch []tables.Edge) []countedEdge {
		for _, edge := range batch {
			switch {
			case !counted:
				edges = append(edges, countedEdge{Edge: edge})
			case len(edges) > 0 && edges[len(edges)-1].Edge == edge:
				edges[len(edges)-1].triples++
			default:
				edges = append(edges, countedEdge{edge, 1})
			}
		}
		if last := &edges[len(edges)-1]; counted {
			for range sorted.While(func(next *tables.Edge) bool { return *next == last.Edge }) {
				last.triples++
			}
		}
		return edges
	})
}

func (q *Quotient) lookUpTargets(bySource *rows.Stream[countedEdge]) *rows.Stream[Edge] {
	names := q.level.LoadNames(q.budget, nil)
	return rows.Map(bySource.NextBatch, func(edges []Edge, batch []countedEdge) []Edge {
		edges = slices.Grow(edges, len(batch))[:len(batch)]
		for i := range batch {
			edges[i] = Edge{batch[i].Node, batch[i].Predicate, names[batch[i].Neighbor], batch[i].triples}
		}
		return edges
	})
}

func (q *Quotient) joinTargets(byTarget *rows.Stream[countedEdge]) *rows.Stream[Edge] {
	bySource := extsort.New(q.view.Job, q.budget.Take(q.budget.Size()/2), extsort.Config[Edge]{
		Max: Edge{q.level.Blocks, q.Predicates.Count, naming.Max, q.view.Stored.Triples},
	})
	names := q.level.Names.Cursor()
	for edge := range byTarget.Rows {
		bySource.Add(Edge{edge.Neighbor, edge.Predicate, names.At(edge.Node - 1).Name, edge.triples})
	}
	return bySource.Sorted()
}

// Close releases the quotient.
func (q *Quotient) Close() {
	q.budget.Release()
	q.Predicates.Free()
}
