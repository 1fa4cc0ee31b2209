package page

import (
	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/summary/outline"
)

// writeOutline gives half of its room to the largest groups, and the rest to their properties, rank by rank.
func (c content) writeOutline(w *jsontext.Writer, texts *textTable) {
	start := w.Out.Len() + texts.paid
	used := func() int { return w.Out.Len() + texts.paid - start }
	w.Key("subjects").Counts(c.subjects)
	w.Key("groupCount").Ints(c.groupCount)
	written, longest := 0, 0
	w.Key("groups").Array(compact, func() {
		for ; written < len(c.groups) && used() < outlineBytes/2; written++ {
			w.Array(compact, func() { c.writeGroup(w, texts, &c.groups[written], c.spreads[written]) })
			longest = max(longest, len(c.groups[written].Properties))
		}
	})
	w.Key("groupProperties").Array(compact, func() {
		for rank := range longest {
			for index, group := range c.groups[:written] {
				if rank < len(group.Properties) && used() < outlineBytes {
					w.Array(compact, func() { writeGroupProperty(w, texts, index, group.Properties[rank]) })
				}
			}
		}
	})
}

func (c content) writeGroup(w *jsontext.Writer, texts *textTable, group *outline.Group, spread blocktree.Spread) {
	w.Ints(texts.number(term.Clip([]byte(group.Name))))
	w.Counts(group.Size, group.Triples, group.ClassCount, group.PropertyCount, spread.Blocks)
	w.Array(compact, func() {
		for _, example := range group.Examples {
			w.Ints(texts.number(example.Text))
		}
	})
	writeRows(w, group.Namespaces, func(namespace outline.Namespace) {
		w.Ints(texts.number(term.Clip([]byte("<" + namespace.IRI + ">"))))
		w.Counts(namespace.Nodes)
	})
	writeRows(w, group.Classes, func(class outline.Class) {
		w.Ints(texts.number(class.Text))
		w.Counts(class.Nodes)
	})
	w.Array(compact, func() {
		for _, share := range spread.Shares {
			if root := c.tree.RootsByNumber[share.Block]; root != nil {
				w.Array(compact, func() { w.Counts(uint64(root.Index), share.Members) })
			}
		}
	})
}

func writeGroupProperty(w *jsontext.Writer, texts *textTable, group int, p outline.Property) {
	w.Ints(group, texts.number(p.Text), texts.number(p.Example.Text))
	w.Counts(p.Nodes, p.Triples, p.Usual, p.Most)
	writeRows(w, p.Targets, func(target outline.Target) {
		w.Ints(int(target.Kind))
		switch target.Kind {
		case outline.ToGroup:
			w.Ints(target.Group - 1)
		case outline.ToNamespace:
			w.Ints(texts.number("<" + target.IRI + ">"))
		default:
			w.Ints(texts.number(target.IRI))
		}
		w.Counts(target.Triples)
	})
}
