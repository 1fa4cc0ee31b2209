package page

import (
	"github.com/rdfsum/rdfsum/export/internal/jsontext"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/summary/outline"
	"github.com/rdfsum/rdfsum/summary/schema"
	"github.com/rdfsum/rdfsum/tables"
)

var compact jsontext.Layout

// content is what a page shows. Its JSON is described beside its reader, in assets/data.js.
type content struct {
	Source
	subjects   uint64
	groupCount int
	groups     []outline.Group    // the largest
	spreads    []blocktree.Spread // of each over level 0
	tree       blocktree.Tree
}

// gather returns content that counts only if the job has not failed.
func gather(tx *tables.Tx, source Source) content {
	c := content{Source: source}
	if !tx.Job().Failed() {
		c.addOutline(tx)
	}
	if !tx.Job().Failed() {
		c.tree = blocktree.Build(tx, c.Partition, c.K, treeLimits)
	}
	return c
}

func (c *content) addOutline(tx *tables.Tx) {
	o := outline.Build(tables.NewView(tx, tx.Manifest().Graph, c.Partition.Options), c.Labels, c.MaxGroups)
	defer o.Close()
	if !tx.Job().Failed() {
		c.subjects, c.groupCount, c.groups = o.Subjects, len(o.Groups), o.Groups[:min(len(o.Groups), maxGroups)]
		c.spreads = blocktree.Spreads(tx, c.Partition.Levels[0], o.Members, len(c.groups))
	}
}

func (c content) write(w *jsontext.Writer, texts *textTable) {
	w.Key("triples").Counts(c.Overview.Triples)
	w.Key("nodes").Counts(c.Overview.Nodes)
	w.Key("classCount").Counts(c.Overview.Classes)
	w.Key("predicates").Counts(c.Overview.Predicates)
	w.Key("classesLeftOut").Counts(c.Overview.GroupsLeftOut)
	c.writeLevels(w)
	c.writeOutline(w, texts)
	writeClasses(w, texts, c.Overview.Groups)
	writeTree(w, texts, c.tree)

	w.Key("texts").Array(compact, func() {
		for _, text := range texts.texts {
			w.Text([]byte(text))
		}
	})
	writeCaptions(w.Key("captions"), texts.texts, c.Labels)
	w.Key("prefixOf").Array(compact, func() { w.Ints(texts.prefixOf...) })
	writeRows(w.Key("namespaces"), texts.namespaces, func(binding prefix.Binding) {
		w.Text([]byte(binding.Name))
		w.Text([]byte(binding.Namespace))
	})
}

// writeCaptions writes the labels of the texts, which come in the order of their weight, until the room runs out.
func writeCaptions(w *jsontext.Writer, texts []string, labels *summary.Labels) {
	end := w.Out.Len() + captionBytes
	w.Array(compact, func() {
		for number := 0; number < len(texts) && w.Out.Len() < end; number++ {
			if label := labels.Of(texts[number]); label != "" {
				w.Array(compact, func() {
					w.Ints(number)
					w.Text([]byte(label))
				})
			}
		}
	})
}

// writeRows writes an array with an array for each item.
func writeRows[Item any](w *jsontext.Writer, items []Item, fill func(Item)) {
	w.Array(compact, func() {
		for _, item := range items {
			w.Array(compact, func() { fill(item) })
		}
	})
}

// writeLevels says nothing of levels beyond k, which the store may or may not have.
func (c content) writeLevels(w *jsontext.Writer) {
	options := c.Partition.Options
	w.Key("direction").Text([]byte(options.Direction()))
	w.Key("ignoredPredicates").Ints(len(options.IgnoredPredicates))
	w.Key("levels").Array(compact, func() {
		for _, level := range c.Partition.Levels[:c.K+1] {
			w.Counts(level.Blocks)
		}
	})
}

// writeClasses writes properties rank by rank, so that if the room runs out, every class has its commonest.
func writeClasses(w *jsontext.Writer, texts *textTable, groups []schema.Group) {
	end, longest := w.Out.Len()+texts.paid+overviewBytes, 0
	writeRows(w.Key("classes"), groups, func(group schema.Group) {
		w.Ints(texts.number(group.Class))
		w.Counts(group.Nodes, uint64(len(group.Properties))+group.PropertiesLeftOut, group.TwinsLeftOut)
		w.Ints(texts.numbersOf(group.Twins)...)
		longest = max(longest, len(group.Properties))
	})
	w.Key("properties").Array(compact, func() {
		for rank := range longest {
			for index, group := range groups {
				if rank < len(group.Properties) && w.Out.Len()+texts.paid < end {
					w.Array(compact, func() { writeUsage(w, texts, index, group.Properties[rank]) })
				}
			}
		}
	})
}

func writeUsage(w *jsontext.Writer, texts *textTable, group int, usage schema.Usage) {
	w.Ints(group, texts.number(usage.Predicate))
	w.Counts(usage.Subjects, usage.Triples, usage.Most, usage.TargetsLeftOut)
	writeRows(w, usage.Targets, func(target schema.Target) {
		w.Ints(int(target.Kind), texts.number(target.IRI))
		w.Counts(target.Triples)
	})
	w.Array(compact, func() { w.Ints(texts.numbersOf(usage.Examples)...) })
}

func writeTree(w *jsontext.Writer, texts *textTable, tree blocktree.Tree) {
	var labels []*blocktree.Label
	numbers := map[*blocktree.Label]int{}
	numberOf := func(label *blocktree.Label) int {
		if _, known := numbers[label]; !known {
			numbers[label], labels = len(labels), append(labels, label)
		}
		return numbers[label]
	}
	w.Key("rivals").Ints(blocktree.Rivals)
	writeRows(w.Key("blocks"), tree.Blocks, func(block *blocktree.Block) {
		w.Ints(indexOf(block.Parent), numberOf(block.Label))
		w.Counts(block.Size, block.Differences)
		w.Array(compact, func() { w.Ints(texts.numbersOf(block.Examples)...) })
		if split := block.Split; split != nil {
			w.Ints(split.Level)
			w.Counts(split.Count)
			for _, edges := range split.Comparisons {
				writeRows(w, edges, func(edge blocktree.Edge) { writeEdge(w, texts, edge, numberOf(edge.Target.Label)) })
			}
		}
	})
	writeRows(w.Key("labels"), labels, func(label *blocktree.Label) {
		w.Ints(int(label.Kind))
		w.Counts(label.TermsLeftOut)
		w.Ints(texts.numbersOf(label.Terms)...)
	})
}

func writeEdge(w *jsontext.Writer, texts *textTable, edge blocktree.Edge, label int) {
	incoming := 0
	if edge.Incoming {
		incoming = 1
	}
	w.Ints(incoming, texts.number(edge.Predicate))
	w.Counts(edge.Holders)
	w.Ints(indexOf(edge.Target.Block))
	if edge.Target.Block == nil {
		w.Ints(label, texts.number(edge.Target.Example))
		w.Counts(edge.Target.Size)
	}
}

func indexOf(block *blocktree.Block) int {
	if block == nil {
		return none
	}
	return block.Index
}
