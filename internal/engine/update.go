package engine

import (
	"github.com/rdfsum/rdfsum/ingest"
	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
	"github.com/rdfsum/rdfsum/tables/update"
)

// An Update lists changes, which are made in the order of its fields.
type Update struct {
	DeleteNodes        [][]byte // in canonical form
	Delete, Add, Patch []string // paths
	Input              input.Options
}

// An UpdateResult tells what an update did.
type UpdateResult struct {
	Input ingest.Counts
	update.Counts
	Folded bool
	// Levels has the work on each level of each partition of the new manifest.
	Levels [][]kbisim.Work
}

// Apply reads the changes, patches the graph, maintains its levels and commits, or changes nothing.
func (u Update) Apply(tx *tables.Tx, policy kbisim.Policy) (result UpdateResult, _ error) {
	j, old := tx.Job(), tx.Manifest()
	graph := old.Graph
	var steps []ingest.Changes
	load := func(changes ingest.Changes, counts ingest.Counts) {
		steps = append(steps, changes)
		result.Input.Add(counts)
	}
	if len(u.Delete) > 0 {
		load(ingest.LoadChanges(tx, &graph, u.Delete, tables.Deleted, u.Input))
	}
	if len(u.Add) > 0 && !j.Failed() {
		load(ingest.LoadChanges(tx, &graph, u.Add, tables.Added, u.Input))
	}
	if len(u.Patch) > 0 && !j.Failed() {
		load(ingest.LoadPatches(tx, &graph, u.Patch, u.Input))
	}
	if j.Failed() {
		return result, j.Err()
	}

	var changes update.Changes
	if changes, result.Counts = update.Patch(tx, &graph, u.DeleteNodes, steps); changes.Edges[tables.Outgoing].Rows == 0 {
		for _, partition := range old.Partitions {
			result.Levels = append(result.Levels, make([]kbisim.Work, len(partition.Levels)))
		}
		return result, j.Err()
	}
	if result.Folded = update.NeedsFolding(graph, policy.Slack) && !j.Failed(); result.Folded {
		graph = update.Fold(tx, graph)
	}
	next := tables.Manifest{Graph: graph}
	for _, partition := range old.Partitions {
		if j.Failed() {
			break
		}
		if partition.Max = nil; len(partition.Levels) == 0 {
			continue
		}
		var work []kbisim.Work
		if result.Folded {
			partition, work = kbisim.Rebuild(tx, graph, partition)
		} else {
			partition, work = kbisim.AddEdges(tx, graph, partition, changes, policy)
		}
		next.Partitions, result.Levels = append(next.Partitions, partition), append(result.Levels, work)
	}
	return result, tx.Commit(next)
}
