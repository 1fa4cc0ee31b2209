package schema

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/internal/top"
)

// Limits bound an overview.
type Limits struct {
	Groups     int
	Twins      int // of all groups together
	Properties int // of a group
	Targets    int // of a property
	Bytes      int // of all its terms, with an allowance for each item; no group is added beyond them
}

// An Overview is the part of a schema that a person can take in: the largest classes
// with their commonest properties. Its terms are clipped for display.
type Overview struct {
	Triples, Nodes      uint64
	Classes, Predicates uint64 // in the whole graph
	// Groups has the largest first. A node counts in each of its own classes, and not in their superclasses.
	Groups []Group
	// GroupsLeftOut counts the classes, and the group of none, that the limits or the options left out.
	GroupsLeftOut uint64
}

// A Group is the instances of a class, or all subjects that have no class.
type Group struct {
	Class string // empty for the subjects that have none
	// Twins are the other classes that have exactly the same members. They are neither groups nor targets.
	Twins             []string
	TwinsLeftOut      uint64
	Nodes             uint64
	Properties        []Usage // the commonest first; never a type predicate
	PropertiesLeftOut uint64
}

// A Usage is how a group uses a predicate.
type Usage struct {
	Predicate         string
	Subjects, Triples uint64
	Most              uint64 // values of one subject
	// Targets has the commonest first. A value counts for each of its classes.
	Targets        []Target
	TargetsLeftOut uint64
	Examples       []string // up to three values
}

// Overview returns the overview of a census that was taken for one.
func (c *Census) Overview(limits Limits) Overview {
	largest := top.New(limits.Groups, func(a, b Shape) int { return cmp.Or(cmp.Compare(b.Nodes, a.Nodes), cmp.Compare(a.number, b.number)) })
	twins := c.findTwins()
	defer twins.free()
	for shape := range c.Shapes {
		if twins.leads(shape.number) {
			shape.Class = term.Clip([]byte(shape.Class))
			largest.Add(shape)
		}
	}
	untyped, reported := c.Untyped()
	if reported {
		largest.Add(untyped)
	}

	o := Overview{Triples: c.view.Stored.Triples, Nodes: c.view.Stored.Nodes, Classes: c.Totals.Classes, Predicates: c.Totals.Predicates}
	o.GroupsLeftOut = o.Classes + min(untyped.Nodes, 1)
	var examples []example
	for _, shape := range largest.Sorted() {
		if limits.Bytes <= 0 {
			break
		}
		group := c.groupOf(shape, twins, &limits, &examples)
		o.Groups, o.GroupsLeftOut = append(o.Groups, group), o.GroupsLeftOut-uint64(1+len(group.Twins))
	}

	// The dictionary is quick only in order.
	slices.SortFunc(examples, func(a, b example) int { return cmp.Compare(a.node, b.node) })
	terms := dictionary.NewCursor(c.view.Tx, c.view.Stored.Terms)
	defer terms.Close()
	for _, e := range examples {
		*e.term = summary.ClippedTerm(terms, e.node)
	}
	return o
}

// An example is a value whose term is still to be looked up.
type example struct {
	node uint64
	term *string
}

// itemBytes allows for an item's numbers, and exampleBytes for a value whose length is not yet known.
const itemBytes, exampleBytes = 48, 160

func (c *Census) groupOf(shape Shape, twins twins, limits *Limits, examples *[]example) Group {
	commonest := top.New(limits.Properties, func(a, b Property) int {
		return cmp.Or(cmp.Compare(b.Subjects, a.Subjects), cmp.Compare(a.rank, b.rank))
	})
	group := Group{Class: shape.Class, Nodes: shape.Nodes}
	if shape.Class != "" {
		group.Twins, group.TwinsLeftOut = c.twinsOf(shape.number, twins, limits)
	}
	for p := range c.AllProperties(shape) {
		if p.Typing {
			continue
		}
		group.PropertiesLeftOut++
		if !c.rareIn(shape, p) {
			p.IRI, p.cardinalities = term.Clip([]byte(p.IRI)), slices.Clone(p.cardinalities[len(p.cardinalities)-1:])
			commonest.Add(p)
		}
	}
	limits.Bytes -= len(shape.Class) + itemBytes
	for _, p := range commonest.Sorted() {
		usage := Usage{Predicate: p.IRI, Subjects: p.Subjects, Triples: p.Triples, Most: p.cardinalities[0].values}
		var repeats uint64
		targets, all := c.commonestTargets(p, limits.Targets, func(t candidate) bool {
			if t.code.kind() == OfClass && !twins.leads(t.code.rank()) {
				repeats++
				return false
			}
			return t.triples >= c.MinSupport
		})
		for _, t := range targets {
			iri := term.Clip([]byte(c.typeIRI(t.code)))
			usage.Targets, limits.Bytes = append(usage.Targets, Target{t.code.kind(), iri, t.triples}), limits.Bytes-len(iri)-itemBytes
		}
		values := c.examplesOf(p)
		usage.TargetsLeftOut, usage.Examples = all-repeats-uint64(len(targets)), make([]string, len(values))
		for i, node := range values {
			*examples = append(*examples, example{node, &usage.Examples[i]})
		}
		group.Properties, limits.Bytes = append(group.Properties, usage), limits.Bytes-len(p.IRI)-itemBytes-exampleBytes*len(values)
	}
	group.PropertiesLeftOut -= uint64(len(group.Properties))
	return group
}

func (c *Census) twinsOf(rank uint64, twins twins, limits *Limits) (iris []string, leftOut uint64) {
	const maxOfOneClass = 40
	for twin := range twins.followers.of(rank) {
		if len(iris) == maxOfOneClass || limits.Twins == 0 {
			leftOut++
			continue
		}
		iris, limits.Twins = append(iris, term.Clip([]byte(iriAt(c.types, twin)))), limits.Twins-1
	}
	return iris, leftOut
}

// examplesOf takes its examples from the commonest value types.
func (c *Census) examplesOf(p Property) (nodes []uint64) {
	commonest := top.New(maxExamples, func(a, b count) int { return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Example, b.Example)) })
	for sum := range c.cursors.values.Matching(p.shape, triplesByValue, p.rank) {
		commonest.Add(sum)
	}
	for _, sum := range commonest.Sorted() {
		nodes = append(nodes, sum.Example)
	}
	return nodes
}
