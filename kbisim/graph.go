package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// The sides of a node that an edge can be on.
const (
	outgoing uint64 = iota
	incoming
)

// A graph is what levels are built on: the stored graph seen through a set of
// options, or its quotient.
type graph struct {
	tx         *tables.Tx
	job        *job.Job
	stored     tables.Graph
	options    tables.Options
	nodes      uint64 // ids, some of which may be absent
	predicates uint64
	// edges has, for each side, rows of (node, predicate, node at the other end).
	edges [2]tables.Edges
	roles *Roles
	// labels has each node's block at level 0.
	labels rows.Table
	// weights, in a quotient, is the table of names that has the nodes' sizes.
	weights *rows.Table
}

func openGraph(tx *tables.Tx, stored tables.Graph, options tables.Options) *graph {
	return &graph{
		tx: tx, job: tx.Job(), stored: stored, options: options,
		nodes: stored.Terms.Count(), predicates: stored.Predicates.Count(),
		edges: [2]tables.Edges{tx.Edges(stored.BySource), tx.Edges(stored.ByTarget)},
		roles: NewRoles(tx, stored, options),
	}
}

// sides returns the sides whose edges count.
func (g *graph) sides() []uint64 {
	var sides []uint64
	if g.options.Forward {
		sides = append(sides, outgoing)
	}
	if g.options.Backward {
		sides = append(sides, incoming)
	}
	return sides
}
