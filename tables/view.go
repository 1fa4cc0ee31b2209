package tables

import (
	"iter"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
)

// A View is a graph as some options see it: which of its triples are edges, and which sides of a node count.
type View struct {
	*Roles
	Tx      *Tx
	Job     *job.Job
	Stored  Graph
	Options Options
	// Nodes and Predicates count ids. Some nodes may be absent.
	Nodes, Predicates uint64
	// Edges has all triples, by side.
	Edges [2]Edges
}

// NewView returns a view of a stored graph.
func NewView(tx *Tx, stored Graph, options Options) *View {
	nodes, predicates := stored.Terms.Count(), stored.Predicates.Count()
	greatest := Edge{nodes - 1, predicates - 1, nodes - 1}
	return &View{
		Roles: newRoles(tx, stored, options), Tx: tx, Job: tx.job, Stored: stored, Options: options, Nodes: nodes, Predicates: predicates,
		Edges: [2]Edges{tx.Edges(stored.BySource).within(greatest), tx.Edges(stored.ByTarget).within(greatest)},
	}
}

// Sides returns the sides whose edges count.
func (v *View) Sides() []Side {
	switch {
	case !v.Options.Backward:
		return bothSides[:1]
	case !v.Options.Forward:
		return bothSides[1:]
	}
	return bothSides
}

var bothSides = []Side{Outgoing, Incoming}

// A NodeCursor reads the triples of single nodes. It is fastest when they ascend.
type NodeCursor struct {
	*View
	sides [2]*EdgeCursor
}

// NodeCursor returns a cursor for one goroutine.
func (v *View) NodeCursor() NodeCursor {
	return NodeCursor{v, [2]*EdgeCursor{v.Edges[Outgoing].Cursor(), v.Edges[Incoming].Cursor()}}
}

// Triples returns all of a node's triples on a side, whatever their roles.
func (c NodeCursor) Triples(node uint64, side Side) *rows.Stream[Edge] { return c.sides[side].Of(node) }

// EdgesOf yields those that are edges.
func (c NodeCursor) EdgesOf(node uint64, side Side) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for edge := range c.Triples(node, side).Rows {
			if c.IsEdge(edge, side) && !yield(edge) {
				return
			}
		}
	}
}

// ClassesOf yields a node's classes, each once for every predicate that gives it.
func (c NodeCursor) ClassesOf(node uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		if !c.HasClasses() {
			return
		}
		for edge := range c.Triples(node, Outgoing).Rows {
			if c.RoleOf(edge.Predicate, edge.Neighbor) == RoleClass && !yield(edge.Neighbor) {
				return
			}
		}
	}
}
