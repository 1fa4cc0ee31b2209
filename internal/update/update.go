// Package update applies changes to a stored graph and its kept levels, at a
// cost that follows the change.
//
// The tables that ingest wrote stay as they are, and what changes is laid over
// them as patches. When the patches have grown to a share of the graph, it is
// folded: written afresh, with its levels built again.
package update

import (
	"github.com/rdfsum/rdfsum/ingest"
	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// A Request lists changes, which are made in the order of its fields.
type Request struct {
	DeleteNodes        [][]byte // canonical spellings
	Delete, Add, Patch []string // paths
	Input              input.Options
}

// A Result tells what an update did.
type Result struct {
	Input ingest.Counts
	Counts
	Folded bool
	// Levels has the work on each level of each partition of the new manifest.
	Levels [][]kbisim.Work
}

// Counts are the changes that were made, and those that had nothing to do.
type Counts struct {
	Added, Deleted                            int64
	AlreadyPresent, AlreadyAbsent, NoSuchNode int64
}

// Apply makes the changes and commits them, or changes nothing.
func Apply(tx *tables.Tx, request Request, policy kbisim.Policy) (Result, error) {
	j, old := tx.Job(), tx.Manifest()
	graph := old.Graph
	var result Result
	var steps []rows.Table
	load := func(changes rows.Table, counts ingest.Counts) {
		steps = append(steps, changes)
		result.Input.Add(counts)
	}
	if len(request.Delete) > 0 {
		load(ingest.LoadChanges(tx, &graph, request.Delete, tables.Deleted, request.Input))
	}
	if len(request.Add) > 0 && !j.Failed() {
		load(ingest.LoadChanges(tx, &graph, request.Add, tables.Added, request.Input))
	}
	if len(request.Patch) > 0 && !j.Failed() {
		load(ingest.LoadPatches(tx, &graph, request.Patch, request.Input))
	}
	if j.Failed() {
		return result, j.Err()
	}

	changed := patchEdges(tx, &graph, request.DeleteNodes, steps, &result.Counts)
	if changed.Sources.Rows == 0 {
		for _, partition := range old.Partitions {
			result.Levels = append(result.Levels, make([]kbisim.Work, len(partition.Levels)))
		}
		return result, j.Err()
	}
	changed.Kinds = patchKinds(tx, &graph, changed)
	if result.Folded = needsFolding(graph, policy); result.Folded {
		graph = fold(tx, graph)
	}

	next := tables.Manifest{Graph: graph}
	for _, partition := range old.Partitions {
		if j.Failed() {
			break
		}
		var work []kbisim.Work
		if result.Folded {
			partition, work = kbisim.Rebuild(tx, graph, partition)
		} else {
			partition, work = kbisim.Maintain(tx, graph, partition, changed, policy)
		}
		next.Partitions, result.Levels = append(next.Partitions, partition), append(result.Levels, work)
	}
	return result, tx.Commit(next)
}
