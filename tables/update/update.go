// Package update changes a stored graph, at a cost that follows the change.
//
// The tables that ingest wrote stay as they are, and what changes is laid over
// them as patches. When the patches have grown to a share of the graph, it is
// folded: written afresh. The package is part of a stage of rdfsum, and no API.
package update

import (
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
