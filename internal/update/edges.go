package update

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// withNode is the place in the order of changes of the triples that go with a deleted node.
const withNode = 0

// patchEdges works out what the steps do to each triple, and patches both edge tables with that.
func patchEdges(tx *tables.Tx, graph *tables.Graph, deleteNodes [][]byte, steps []rows.Table, counts *Counts) kbisim.Changes {
	j, nodes, predicates := tx.Job(), graph.Terms.Count(), graph.Predicates.Count()
	j.Meter.Begin("changing edges", "", 0)
	var total uint64
	for _, step := range steps {
		total += step.Rows
	}
	// Its rows are (subject, predicate, object, place in the order of changes, change).
	byTriple := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 2, Bounds: []uint64{nodes, predicates, nodes, total, 1}, Distinct: true})
	defer byTriple.Close()
	counts.NoSuchNode = addEdgesOfNodes(tx, *graph, deleteNodes, byTriple)
	place := uint64(withNode)
	for _, step := range steps {
		for change := range step.Cursor().Rows {
			place++
			byTriple.Add(change[0], change[1], change[2], place, change[3])
		}
		step.File.Close()
	}

	reversed := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 2, Bounds: []uint64{nodes, predicates, nodes, 1}})
	defer reversed.Close()
	stored, bySource := tx.Edges(graph.BySource).Cursor(), rows.NewWriter(j.Scratch(), 4)
	for changes := byTriple.Sorted(); changes.Peek() != nil; {
		triple := [3]uint64(changes.Peek())
		before := tables.Deleted
		if stored.Has(triple[:]...) {
			before = tables.Added
		}
		now := before
		for change := changes.Peek(); change != nil && [3]uint64(change) == triple; change = changes.Peek() {
			counts.note(now, change[4])
			now = changes.Next()[4]
		}
		if now != before {
			bySource.Add(triple[0], triple[1], triple[2], now)
			reversed.Add(triple[2], triple[1], triple[0], now)
		}
	}
	byTarget := rows.NewWriter(j.Scratch(), 4)
	byTarget.AddAll(reversed.Sorted())

	changed := kbisim.Changes{Sources: bySource.Finish(), Targets: byTarget.Finish()}
	graph.BySource.Patches = tx.AddPatch(graph.BySource.Patches, 3, changed.Sources)
	graph.ByTarget.Patches = tx.AddPatch(graph.ByTarget.Patches, 3, changed.Targets)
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

// addEdgesOfNodes adds a deletion for each triple that the nodes are in, and counts those that are in none.
func addEdgesOfNodes(tx *tables.Tx, graph tables.Graph, spellings [][]byte, byTriple *extsort.Rows) (missing int64) {
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	outgoing, incoming := tx.Edges(graph.BySource).Cursor(), tx.Edges(graph.ByTarget).Cursor()
	for _, spelling := range spellings {
		before := byTriple.Count()
		if node, found := terms.Find(dictionary.AppendKey(nil, spelling)); found {
			for edge := range outgoing.Of(node).Rows {
				byTriple.Add(node, edge[1], edge[2], withNode, tables.Deleted)
			}
			for edge := range incoming.Of(node).Rows {
				byTriple.Add(edge[2], edge[1], node, withNode, tables.Deleted)
			}
		}
		if byTriple.Count() == before {
			missing++
		}
	}
	return missing
}
