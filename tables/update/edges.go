package update

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// An orderedChange is a change with its place in the order of changes. Those that go with a deleted node have place 0.
type orderedChange struct {
	tables.Edge
	place, change uint64
}

// patchEdges works out what the steps do to each triple, and patches both edge tables with that.
func patchEdges(
	tx *tables.Tx, graph *tables.Graph, deleteNodes [][]byte, steps []rows.Table[tables.EdgePatch], counts *Counts,
) (changed [2]rows.Table[tables.EdgePatch]) {
	j, maxEdge := tx.Job(), tables.Edge{Node: graph.Terms.Count(), Predicate: graph.Predicates.Count(), Neighbor: graph.Terms.Count()}
	j.Meter.Begin("changing edges", "", 0)
	var total, place uint64
	for _, step := range steps {
		total += step.Rows
	}
	byTriple := extsort.New(j, j.Budget.Share(2), extsort.Config[orderedChange]{Max: orderedChange{maxEdge, total, tables.Added}, Distinct: true})
	defer byTriple.Close()
	counts.NoSuchNode = deleteEdgesOfNodes(tx, *graph, deleteNodes, byTriple)
	for _, step := range steps {
		for patch := range step.Scan().Rows {
			place++
			byTriple.Add(orderedChange{patch.Edge, place, patch.Change})
		}
		step.Close()
	}

	byTarget := extsort.New(j, j.Budget.Rest(), extsort.Config[tables.EdgePatch]{Max: tables.EdgePatch{Edge: maxEdge, Change: tables.Added}})
	stored, bySource := tx.Edges(graph.BySource).Cursor(), rows.NewScratch[tables.EdgePatch](j)
	for changes := byTriple.Sorted(); changes.Peek() != nil; {
		triple, before := changes.Peek().Edge, tables.Deleted
		if stored.Has(triple) {
			before = tables.Added
		}
		now := before
		for next := range changes.While(func(c *orderedChange) bool { return c.Edge == triple }) {
			counts.note(now, next.change)
			now = next.change
		}
		if now != before {
			bySource.Add(tables.EdgePatch{Edge: triple, Change: now})
			byTarget.Add(tables.EdgePatch{Edge: triple.Reversed(), Change: now})
		}
	}
	changed[tables.Outgoing], changed[tables.Incoming] = bySource.Finish(), byTarget.Table()
	graph.BySource.Patches = graph.BySource.Patches.With(tx, changed[tables.Outgoing])
	graph.ByTarget.Patches = graph.ByTarget.Patches.With(tx, changed[tables.Incoming])
	graph.Triples += uint64(counts.Added - counts.Deleted)
	return changed
}

func (c *Counts) note(state, change uint64) {
	switch {
	case change == tables.Added && state == tables.Added:
		c.AlreadyPresent++
	case change == tables.Added:
		c.Added++
	case state == tables.Added:
		c.Deleted++
	default:
		c.AlreadyAbsent++
	}
}

// deleteEdgesOfNodes adds a deletion for each triple that the nodes are in, and counts those that are in none.
func deleteEdgesOfNodes(tx *tables.Tx, graph tables.Graph, nodes [][]byte, byTriple *extsort.Sorter[orderedChange]) (missing int64) {
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	outgoing, incoming := tx.Edges(graph.BySource).Cursor(), tx.Edges(graph.ByTarget).Cursor()
	for _, term := range nodes {
		before := byTriple.Count()
		if node, found := terms.Find(dictionary.AppendKey(nil, term)); found {
			for edge := range outgoing.Of(node).Rows {
				byTriple.Add(orderedChange{Edge: edge, change: tables.Deleted})
			}
			for edge := range incoming.Of(node).Rows {
				byTriple.Add(orderedChange{Edge: edge.Reversed(), change: tables.Deleted})
			}
		}
		if byTriple.Count() == before {
			missing++
		}
	}
	return missing
}
