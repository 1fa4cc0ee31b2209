package test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// An oracle is a graph under a model, held plainly in memory. It shares no logic with the engine.
type oracle struct {
	nodes   []string
	labels  map[string]string
	steps   map[string][]step
	edges   []triple
	classes []triple
}

type step struct{ label, to string }

func newOracle(triples []triple, model rdfsum.Model) *oracle {
	o := &oracle{labels: map[string]string{}, steps: map[string][]step{}}
	typing := model.TypePredicates
	if typing == nil {
		typing = []string{term.RDFType}
	}
	seen, classes := map[triple]bool{}, map[string][]string{}
	for _, t := range triples {
		if seen[t] {
			continue
		}
		seen[t], o.labels[t.s], o.labels[t.o] = true, "", ""
		switch isIRI := t.o[0] == '<' && t.o[1] != '<'; {
		case model.Labels != rdfsum.LabelsNone && isIRI && slices.Contains(typing, t.p):
			o.classes, classes[t.s] = append(o.classes, t), append(classes[t.s], t.o)
		case !slices.Contains(model.IgnoredPredicates, t.p):
			o.addEdge(t, model.Direction)
		}
	}
	o.nodes = slices.Sorted(maps.Keys(o.labels))
	for _, node := range o.nodes {
		if model.Labels != rdfsum.LabelsNone {
			o.labels[node] = labelOf(node, classes[node])
		}
	}
	return o
}

func (o *oracle) addEdge(t triple, direction rdfsum.Direction) {
	o.edges = append(o.edges, t)
	if direction != rdfsum.Backward {
		o.steps[t.s] = append(o.steps[t.s], step{"out " + t.p, t.o})
	}
	if direction == rdfsum.Backward || direction == rdfsum.Both {
		o.steps[t.o] = append(o.steps[t.o], step{"in " + t.p, t.s})
	}
}

func labelOf(node string, classes []string) string {
	tag := node[strings.LastIndexByte(node, '"')+1:]
	switch {
	case strings.HasPrefix(node, "<<"):
		return "triple"
	case node[0] != '"':
		return "classes " + strings.Join(slices.Compact(slices.Sorted(slices.Values(classes))), " ")
	case tag == "":
		return term.XSDString
	case tag[0] == '^':
		return tag[2:]
	case strings.Contains(tag, "--"):
		return term.RDFDirLangString
	}
	return term.RDFLangString
}

// byDefinition follows Definition 1 of the paper, pair by pair. It names each block by a member.
func (o *oracle) byDefinition(k int) map[string]string {
	type pair struct{ u, v string }
	var below map[pair]bool
	matches := func(u, v string) bool {
		return !slices.ContainsFunc(o.steps[u], func(a step) bool {
			return !slices.ContainsFunc(o.steps[v], func(b step) bool { return a.label == b.label && below[pair{a.to, b.to}] })
		})
	}
	for level := range k + 1 {
		bisimilar := map[pair]bool{}
		for _, u := range o.nodes {
			for _, v := range o.nodes {
				if o.labels[u] == o.labels[v] && (level == 0 || matches(u, v) && matches(v, u)) {
					bisimilar[pair{u, v}] = true
				}
			}
		}
		below = bisimilar
	}
	blocks := map[string]string{}
	for _, u := range o.nodes {
		blocks[u] = o.nodes[slices.IndexFunc(o.nodes, func(v string) bool { return below[pair{u, v}] })]
	}
	return blocks
}

// bySplitters finds the full bisimulation as Kanellakis and Smolka do: it takes
// a block as the splitter, parts the nodes that reach it from those that do not,
// and queues both halves of every block that this splits.
func (o *oracle) bySplitters() map[string]int {
	parents := map[string][]step{}
	for node, steps := range o.steps {
		for _, s := range steps {
			parents[s.to] = append(parents[s.to], step{s.label, node})
		}
	}
	blockOf, byLabel := map[string]int{}, map[string]int{}
	var members []map[string]bool
	var queue []int
	for _, node := range o.nodes {
		if _, known := byLabel[o.labels[node]]; !known {
			byLabel[o.labels[node]], queue, members = len(members), append(queue, len(members)), append(members, map[string]bool{})
		}
		blockOf[node] = byLabel[o.labels[node]]
		members[blockOf[node]][node] = true
	}
	split := func(reaching map[string]bool) {
		touched := map[int]map[string]bool{}
		for node := range reaching {
			addTo(touched, blockOf[node], node)
		}
		for block, part := range touched {
			if len(part) == len(members[block]) {
				continue
			}
			for node := range part {
				delete(members[block], node)
				blockOf[node] = len(members)
			}
			if !slices.Contains(queue, block) {
				queue = append(queue, block)
			}
			queue, members = append(queue, len(members)), append(members, part)
		}
	}
	for len(queue) > 0 {
		reaching := map[string]map[string]bool{}
		for node := range members[queue[0]] {
			for _, parent := range parents[node] {
				addTo(reaching, parent.label, parent.to)
			}
		}
		queue = queue[1:]
		for _, nodes := range reaching {
			split(nodes)
		}
	}
	return blockOf
}

func addTo[Key comparable](sets map[Key]map[string]bool, key Key, member string) {
	if sets[key] == nil {
		sets[key] = map[string]bool{}
	}
	sets[key][member] = true
}

// quotient returns the summary's lines about blocks, and the number of triples behind each edge.
func (o *oracle) quotient(blocks map[string]string) (lines []string, counts map[triple]int) {
	counts, sizes := map[triple]int{}, map[string]int{}
	var triples []triple
	for _, t := range o.edges {
		edge := triple{blocks[t.s], t.p, blocks[t.o]}
		triples = append(triples, edge)
		counts[edge]++
	}
	for _, t := range o.classes {
		triples = append(triples, triple{blocks[t.s], t.p, t.o})
	}
	for _, node := range o.nodes {
		if sizes[blocks[node]]++; node[0] == '"' && o.labels[node] != "" {
			triples = append(triples, triple{blocks[node], "<urn:rdfsum:datatype>", o.labels[node]})
		}
	}
	for block, size := range sizes {
		triples = append(triples, triple{block, "<urn:rdfsum:size>", fmt.Sprintf(`"%d"^^%s`, size, term.XSDInteger)})
	}
	return sortedLines(triples), counts
}
