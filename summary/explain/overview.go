package explain

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/summary"
)

const (
	listedProperties = 12
	listedPeers      = 3
)

// An Overview is the short account of one node: whom it parts from, and why.
type Overview struct {
	Scope
	Node   *Node
	Blocks []Block // by level
	// Peers are some of the other members of its last block.
	Peers []*Node
	// LastParting compares it with one of the nodes that stay with it the longest and then part. It is nil if none parts above level 0.
	LastParting *Comparison
	// Properties are those with the most edges.
	Properties        []Property
	PropertiesLeftOut int64
}

// A Property is a node's edges with one predicate and direction.
type Property struct {
	Direction          Direction
	Predicate, Example Term
	Edges              int64
}

// Overview explains one node briefly. It scans up to two levels for the nodes to compare it with.
func (e *Explainer) Overview(node uint64) *Overview {
	o, lastSplit := &Overview{Scope: e.scope, Node: e.describe(node)}, 0
	for level := 0; level <= e.scope.K; level++ {
		o.Blocks = append(o.Blocks, e.blockOf(level, node))
		if level > 0 && o.Blocks[level].Size < o.Blocks[level-1].Size {
			lastSplit = level
		}
	}
	own := e.inspector.Block(lastSplit, node)
	if o.Blocks[lastSplit].Size > 1 {
		for _, peer := range e.members(lastSplit, own, listedPeers, func(member uint64) bool { return member != node }) {
			o.Peers = append(o.Peers, e.describe(peer))
		}
	}
	if lastSplit > 0 {
		parts := func(member uint64) bool { return e.inspector.Block(lastSplit, member) != own }
		for _, rival := range e.members(lastSplit-1, e.inspector.Block(lastSplit-1, node), 1, parts) {
			o.LastParting = e.Compare(node, rival)
		}
	}
	if e.scope.K > 0 {
		o.Properties, o.PropertiesLeftOut = e.properties(node)
	}
	return o
}

// members returns the first few members of a block that are wanted.
func (e *Explainer) members(level int, block naming.Name, most int, wanted func(node uint64) bool) (nodes []uint64) {
	for member := range e.inspector.Members(level, block) {
		if !wanted(member) {
			continue
		}
		if nodes = append(nodes, member); len(nodes) == most {
			break
		}
	}
	return nodes
}

func (e *Explainer) properties(node uint64) (listed []Property, leftOut int64) {
	var largest []summary.Pair // each sums up a predicate's pairs; the last may still grow
	trim := func() {
		slices.SortStableFunc(largest, func(a, b summary.Pair) int { return cmp.Compare(b.Edges, a.Edges) })
		if len(largest) > listedProperties {
			largest, leftOut = largest[:listedProperties], leftOut+1
		}
	}
	for pair := range e.inspector.Signature(1, node) {
		if last := len(largest) - 1; last >= 0 && compareSteps(largest[last], pair) == 0 {
			largest[last].Edges += pair.Edges
			continue
		}
		trim()
		largest = append(largest, pair)
	}
	trim()
	for _, pair := range largest {
		listed = append(listed, Property{directions[pair.Side], e.predicate(pair), e.term(pair.Witness), int64(pair.Edges)})
	}
	return listed, leftOut
}
