package update

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// patchKinds makes nodes of the terms that got their first triple, and removes
// those that lost their last. It returns their rows of (node, kind).
func patchKinds(tx *tables.Tx, graph *tables.Graph, changed kbisim.Changes) rows.Table {
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	outgoing, incoming := tx.Edges(graph.BySource).Cursor(), tx.Edges(graph.ByTarget).Cursor()
	kinds, patch := tx.KindCursor(*graph), rows.NewWriter(tx.Job().Scratch(), 2)
	var classifier tables.Classifier

	ends := [...]*rows.Cursor{changed.Sources.Cursor(), changed.Targets.Cursor()}
	for ends[0].Peek() != nil || ends[1].Peek() != nil {
		node, gained := ^uint64(0), false
		for _, end := range ends {
			if row := end.Peek(); row != nil {
				node = min(node, row[0])
			}
		}
		for _, end := range ends {
			for end.Peek() != nil && end.Peek()[0] == node {
				gained = end.Next()[3] == tables.Added || gained
			}
		}
		switch {
		case gained && kinds.Of(node) == tables.KindAbsent:
			patch.Add(node, classifier.Kind(terms.Key(node), node))
			graph.Nodes++
		case !gained && outgoing.Of(node).Peek() == nil && incoming.Of(node).Peek() == nil:
			patch.Add(node, tables.KindAbsent)
			graph.Nodes--
		}
	}
	table := patch.Finish()
	graph.Kinds.Patches = tx.AddPatch(graph.Kinds.Patches, 1, table)
	return table
}
