// Package update changes a stored graph, at a cost that follows the change.
//
// The tables that ingest wrote stay as they are, and what changes is laid over
// them as patches. When the patches have grown to a share of the graph, it is
// folded: written afresh. The package is part of a stage of rdfsum, and no API.
package update

import (
	"math"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// Changes are what an update did to the graph, as sorted scratch tables.
type Changes struct {
	// Edges has the added and deleted triples, by side.
	Edges [2]rows.Table[tables.EdgePatch]
	// Kinds has the nodes that came or went.
	Kinds rows.Table[tables.Cell]
}

// Counts are the changes that were made, and those that had nothing to do.
type Counts struct {
	Added, Deleted                            int64
	AlreadyPresent, AlreadyAbsent, NoSuchNode int64
}

// Patch deletes the triples of some nodes, given in canonical form, and then makes the
// changes of each step in order. It closes the steps, whose terms the graph must have.
func Patch(tx *tables.Tx, graph *tables.Graph, deleteNodes [][]byte, steps []rows.Table[tables.EdgePatch]) (changes Changes, counts Counts) {
	changes.Edges = patchEdges(tx, graph, deleteNodes, steps, &counts)
	changes.Kinds = patchKinds(tx, graph, changes.Edges)
	return changes, counts
}

// patchKinds makes nodes of the terms that got their first triple, and removes those that lost their last.
func patchKinds(tx *tables.Tx, graph *tables.Graph, changed [2]rows.Table[tables.EdgePatch]) rows.Table[tables.Cell] {
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	outgoing, incoming := tx.Edges(graph.BySource).Cursor(), tx.Edges(graph.ByTarget).Cursor()
	kinds, patch := tx.KindCursor(*graph), rows.NewScratch[tables.Cell](tx.Job())
	var classifier tables.Classifier
	sides := [...]*rows.Stream[tables.EdgePatch]{changed[tables.Outgoing].Scan(), changed[tables.Incoming].Scan()}
	for sides[0].Peek() != nil || sides[1].Peek() != nil {
		node, gained := uint64(math.MaxUint64), false
		for _, side := range sides {
			if next := side.Peek(); next != nil {
				node = min(node, next.Node)
			}
		}
		for _, side := range sides {
			for edge := range side.Through(node) {
				gained = gained || edge.Change == tables.Added
			}
		}
		switch {
		case gained && kinds.Of(node) == tables.KindAbsent:
			patch.Add(tables.Cell{Ordinal: node, Value: classifier.Kind(terms.Key(node), node)})
			graph.Nodes++
		case !gained && outgoing.Of(node).Peek() == nil && incoming.Of(node).Peek() == nil:
			patch.Add(tables.Cell{Ordinal: node, Value: tables.KindAbsent})
			graph.Nodes--
		}
	}
	table := patch.Finish()
	graph.Kinds.Patches = graph.Kinds.Patches.With(tx, table)
	return table
}
