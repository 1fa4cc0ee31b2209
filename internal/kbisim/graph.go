package kbisim

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/dictionary"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rows"
	"github.com/rdfsum/rdfsum/internal/tables"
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
	edges [2]rows.Table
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
		edges: [2]rows.Table{tx.Table(stored.BySource), tx.Table(stored.ByTarget)},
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

// A Role is what a triple is under a set of options.
type Role int

// The roles of a triple.
const (
	Edge Role = iota
	Class
	Ignored
)

// Roles tells the roles of triples. The zero Roles calls every triple an edge.
type Roles struct {
	special      [256]bool // by a predicate's low byte: whether it may be in a list below
	typing, idle []uint64
	iris         tables.Range
}

// NewRoles looks up the predicates that the options name.
func NewRoles(tx *tables.Tx, stored tables.Graph, options tables.Options) *Roles {
	r := &Roles{iris: stored.IRIs}
	predicates := dictionary.NewCursor(tx, stored.Predicates)
	defer predicates.Close()
	find := func(iris []string) (ids []uint64) {
		for _, iri := range iris {
			if id, found := predicates.Find(dictionary.PredicateKey([]byte(iri))); found {
				ids, r.special[byte(id)] = append(ids, id), true
			}
		}
		return ids
	}
	r.typing, r.idle = find(options.TypePredicates), find(options.IgnoredPredicates)
	return r
}

// Of returns the role of a triple with this predicate and object.
func (r *Roles) Of(predicate, object uint64) Role {
	if !r.special[byte(predicate)] {
		return Edge
	}
	return r.ofSpecial(predicate, object)
}

func (r *Roles) ofSpecial(predicate, object uint64) Role {
	switch {
	case slices.Contains(r.typing, predicate) && r.iris.Contains(object):
		return Class
	case slices.Contains(r.idle, predicate):
		return Ignored
	}
	return Edge
}

// keepEdges compacts a batch of a side's rows to those that are edges.
func (r *Roles) keepEdges(batch []uint64, side uint64) []uint64 {
	if len(r.typing) == 0 && len(r.idle) == 0 {
		return batch
	}
	kept, object := 0, objectField(side)
	for rest := batch; len(rest) >= 3; rest = rest[3:] {
		if r.Of(rest[1], rest[object]) == Edge {
			batch[kept], batch[kept+1], batch[kept+2] = rest[0], rest[1], rest[2]
			kept += 3
		}
	}
	return batch[:kept]
}

// objectField returns the field of a side's rows that holds the triple's object.
func objectField(side uint64) int {
	if side == outgoing {
		return 2
	}
	return 0
}
