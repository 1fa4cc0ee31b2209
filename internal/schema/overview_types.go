// Package schema counts how classes use properties.
package schema

// An Overview is the part of a schema that a person can take in: the largest classes
// with their commonest properties. Its terms are spellings, clipped for display.
type Overview struct {
	Triples, Nodes      uint64
	Classes, Predicates uint64 // in the whole graph
	// Groups has the largest first. A node counts in each of its own classes, and not in their superclasses.
	Groups []Group
	// GroupsLeftOut counts those that the limits or the options left out.
	GroupsLeftOut uint64
}

// A Group is the instances of a class, or all subjects that have no class.
type Group struct {
	Class             string // empty for the subjects that have none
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

// A Target is a kind of value.
type Target struct {
	Kind    TargetKind
	IRI     string // of the class or datatype
	Triples uint64
}

// A TargetKind says what a Target's values are.
type TargetKind int

// The kinds of target.
const (
	OfClass TargetKind = iota
	OfDatatype
	UntypedIRI
	UntypedBlank
	TripleTerm
)
