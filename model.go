package rdfsum

import (
	"github.com/rdfsum/rdfsum/internal/engine/option"
	"github.com/rdfsum/rdfsum/tables"
)

// Labels says what tells nodes apart at level 0.
type Labels string

// The values of Labels.
const (
	LabelsTypes Labels = "types" // a resource's classes, a literal's datatype; the default
	LabelsNone  Labels = "none"  // nothing, and class triples are edges
)

// Direction says which of a node's edges count.
type Direction string

// The values of Direction.
const (
	Forward  Direction = "forward" // outgoing; the default
	Backward Direction = "backward"
	Both     Direction = "both"
)

// A Model is the options that a partition depends on. The zero Model has the
// defaults. IRIs may be bare or in angle brackets.
type Model struct {
	Labels    Labels    `json:"labels"`
	Direction Direction `json:"direction"`
	// TypePredicates give classes in place of rdf:type.
	TypePredicates []string `json:"type_predicates"`
	// IgnoredPredicates lose their edges. Their nodes remain.
	IgnoredPredicates []string `json:"ignored_predicates"`
}

// Validate returns an error that wraps ErrOption if a store would refuse the model.
func (m Model) Validate() error {
	_, err := m.options()
	return err
}

func (m Model) options() (tables.Options, error) {
	return option.Model(string(m.Labels), string(m.Direction), m.TypePredicates, m.IgnoredPredicates)
}

func modelOf(options tables.Options) Model {
	m := Model{LabelsNone, Direction(options.Direction()), bare(options.TypePredicates), bare(options.IgnoredPredicates)}
	if options.Labeled {
		m.Labels = LabelsTypes
	}
	return m
}

func bare(iris []string) []string {
	texts := make([]string, len(iris))
	for i, iri := range iris {
		texts[i] = iri[1 : len(iri)-1]
	}
	return texts
}
