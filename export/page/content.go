package page

import (
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/summary/schema"
	"github.com/rdfsum/rdfsum/tables"
)

// content is what a page shows. Its JSON is described beside its reader, in assets/data.js.
type content struct {
	partition tables.Partition
	k         int
	overview  schema.Overview
	tree      blocktree.Tree
}

func (c content) write(w *jsonWriter, texts *textTable) {
	w.begin("{")
	w.key("triples").counts(c.overview.Triples)
	w.key("nodes").counts(c.overview.Nodes)
	w.key("classes").counts(c.overview.Classes)
	w.key("predicates").counts(c.overview.Predicates)
	w.key("groupsLeftOut").counts(c.overview.GroupsLeftOut)
	c.writeLevels(w)
	writeGroups(w, texts, c.overview.Groups)
	writeTree(w, texts, c.tree)

	w.key("texts").list(func() {
		for _, spelling := range texts.spellings {
			w.text(spelling)
		}
	})
	w.key("prefixOf").list(func() { w.numbers(texts.prefixOf...) })
	writeRows(w.key("namespaces"), texts.namespaces, func(binding prefix.Binding) {
		w.text(binding.Name)
		w.text(binding.Namespace)
	})
	w.raw("}")
}

// writeLevels says nothing of levels beyond k, which the store may or may not have.
func (c content) writeLevels(w *jsonWriter) {
	options := c.partition.Options
	w.key("direction").text(options.Direction())
	w.key("ignoredPredicates").numbers(len(options.IgnoredPredicates))
	w.key("levels").list(func() {
		for _, level := range c.partition.Levels[:c.k+1] {
			w.counts(level.Blocks)
		}
	})
}

// writeGroups writes properties rank by rank, so that if the room runs out, every class has its commonest.
func writeGroups(w *jsonWriter, texts *textTable, groups []schema.Group) {
	end, longest := w.written+texts.paid+overviewBytes, 0
	writeRows(w.key("groups"), groups, func(group schema.Group) {
		w.numbers(texts.number(group.Class))
		w.counts(group.Nodes, uint64(len(group.Properties))+group.PropertiesLeftOut)
		longest = max(longest, len(group.Properties))
	})
	w.key("properties").list(func() {
		for rank := range longest {
			for index, group := range groups {
				if rank < len(group.Properties) && w.written+texts.paid < end {
					w.list(func() { writeUsage(w, texts, index, group.Properties[rank]) })
				}
			}
		}
	})
}

func writeUsage(w *jsonWriter, texts *textTable, group int, usage schema.Usage) {
	w.numbers(group, texts.number(usage.Predicate))
	w.counts(usage.Subjects, usage.Triples, usage.Most, usage.TargetsLeftOut)
	writeRows(w, usage.Targets, func(target schema.Target) {
		w.numbers(int(target.Kind), texts.number(target.IRI))
		w.counts(target.Triples)
	})
	w.list(func() { w.numbers(texts.numbersOf(usage.Examples)...) })
}

func writeTree(w *jsonWriter, texts *textTable, tree blocktree.Tree) {
	var labels []*blocktree.Label
	numbers := map[*blocktree.Label]int{}
	numberOf := func(label *blocktree.Label) int {
		if _, known := numbers[label]; !known {
			numbers[label], labels = len(labels), append(labels, label)
		}
		return numbers[label]
	}
	w.key("rivals").numbers(blocktree.Rivals)
	writeRows(w.key("blocks"), tree.Blocks, func(block *blocktree.Block) {
		w.numbers(indexOf(block.Parent), numberOf(block.Label))
		w.counts(block.Size, block.Differences)
		w.list(func() { w.numbers(texts.numbersOf(block.Examples)...) })
		if split := block.Split; split != nil {
			w.numbers(split.Level)
			w.counts(split.Count)
			for _, edges := range split.Comparisons {
				writeRows(w, edges, func(edge blocktree.Edge) { writeEdge(w, texts, edge, numberOf(edge.Target.Label)) })
			}
		}
	})
	writeRows(w.key("labels"), labels, func(label *blocktree.Label) {
		w.numbers(int(label.Kind))
		w.counts(label.TermsLeftOut)
		w.numbers(texts.numbersOf(label.Terms)...)
	})
}

func writeEdge(w *jsonWriter, texts *textTable, edge blocktree.Edge, label int) {
	incoming := 0
	if edge.Incoming {
		incoming = 1
	}
	w.numbers(incoming, texts.number(edge.Predicate))
	w.counts(edge.Holders)
	w.numbers(indexOf(edge.Target.Block))
	if edge.Target.Block == nil {
		w.numbers(label, texts.number(edge.Target.Example))
		w.counts(edge.Target.Size)
	}
}

func indexOf(block *blocktree.Block) int {
	if block == nil {
		return none
	}
	return block.Index
}
