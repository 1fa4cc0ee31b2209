// Package explain tells why a node is in its blocks, and why two nodes part.
//
// It reads only the edges of the nodes that it shows, and sorts those of a hub on
// disk. What it lists for each level is bounded, so its results fit in memory. The rest is streamed.
//
// It is a stage of rdfsum and not API: use the root package.
package explain

import (
	"strings"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

const (
	listedClasses = 5
	maxDescribed  = 1024
)

// A Term is in canonical N-Triples, clipped for display.
type Term string

// MarshalText gives an IRI bare, and any other term as it is.
func (t Term) MarshalText() ([]byte, error) {
	if len(t) > 1 && term.KindOf([]byte(t)) == term.IRI { // a failed read leaves it empty
		t = t[1 : len(t)-1]
	}
	return []byte(t), nil
}

// A Node is a term with its classes or datatype, which are empty with --labels none.
type Node struct {
	Term           Term   `json:"term"`
	Label          string `json:"label,omitempty"` // its name for people
	Kind           string `json:"kind"`
	Datatype       Term   `json:"datatype,omitempty"`
	Classes        []Term `json:"classes,omitempty"`
	ClassesLeftOut int64  `json:"classes_left_out,omitempty"`
}

// TripleKind is the Kind of a triple term.
const TripleKind = "triple"

var kindNames = [...]string{term.IRI: "iri", term.Blank: "blank", term.Literal: "literal", term.Triple: TripleKind}

// A Block is a block's IRI, as in the summary of its level, and its number of members.
type Block struct {
	IRI  string `json:"block"`
	Size int64  `json:"size"`
}

// A Direction says which way an edge points, seen from the node that is explained.
type Direction string

// The directions.
const (
	Outgoing Direction = "outgoing"
	Incoming Direction = "incoming"
)

var directions = [...]Direction{tables.Outgoing: Outgoing, tables.Incoming: Incoming}

// A Scope is the levels that an explanation covers.
type Scope struct {
	K int `json:"k"`
	// StableAt is the first level that the next does not split, if that is known to be K or lower.
	StableAt *int `json:"stable_at"`

	Labeled bool `json:"-"`
}

// An Explainer explains nodes by the levels of one partition. It must be closed.
type Explainer struct {
	job       *job.Job
	inspector *summary.Inspector
	labels    *summary.Labels
	scope     Scope
	described map[uint64]*Node // the same few nodes come up at every level
}

// New returns an explainer for the levels up to k, which the partition must have.
func New(tx *tables.Tx, partition tables.Partition, k int, stableAt *int, labels *summary.Labels) *Explainer {
	tx.Job().Meter.Begin("explaining", "", 0)
	return &Explainer{
		job: tx.Job(), inspector: summary.NewInspector(tx, partition), labels: labels,
		scope: Scope{k, stableAt, partition.Options.Labeled}, described: map[uint64]*Node{},
	}
}

// Close releases the explainer.
func (e *Explainer) Close() { e.inspector.Close() }

func (e *Explainer) describe(id uint64) *Node {
	if node := e.described[id]; node != nil {
		return node
	}
	if len(e.described) == maxDescribed {
		clear(e.described)
	}
	kind := e.inspector.Kind(id)
	node := &Node{Term: e.term(id), Kind: kindNames[kind]}
	node.Label = e.labels.Of(string(node.Term))
	switch {
	case !e.scope.Labeled:
	case kind == term.Literal:
		node.Datatype = Term(e.inspector.Datatype(id))
	default:
		for class := range e.inspector.Classes(id) {
			if len(node.Classes) < listedClasses {
				node.Classes = append(node.Classes, e.term(class))
			} else {
				node.ClassesLeftOut++
			}
		}
	}
	e.described[id] = node
	return node
}

func (e *Explainer) term(id uint64) Term { return Term(e.inspector.Term(id)) }

func (e *Explainer) predicate(pair summary.Pair) Term {
	return Term(term.Clip(e.inspector.Predicates.IRI(pair.Predicate, new([]byte))))
}

func (e *Explainer) block(level int, name naming.Name) Block {
	return Block{strings.TrimPrefix(summary.BlockPrefix, "<") + name.String(), int64(e.inspector.Size(level, name))}
}

func (e *Explainer) blockOf(level int, node uint64) Block {
	return e.block(level, e.inspector.Block(level, node))
}
