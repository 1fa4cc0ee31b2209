package rdfsum

import (
	"fmt"
	"slices"

	"github.com/rdfsum/rdfsum/internal/tables"
	"github.com/rdfsum/rdfsum/internal/term"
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
	options := tables.Options{Labeled: m.Labels != LabelsNone, Forward: m.Direction != Backward}
	options.Backward = m.Direction == Backward || m.Direction == Both
	if !slices.Contains([]Labels{"", LabelsTypes, LabelsNone}, m.Labels) {
		return options, fmt.Errorf("%w: --labels is %q; it must be types or none", ErrOption, m.Labels)
	}
	if !slices.Contains([]Direction{"", Forward, Backward, Both}, m.Direction) {
		return options, fmt.Errorf("%w: --direction is %q; it must be forward, backward or both", ErrOption, m.Direction)
	}
	var err error
	if options.TypePredicates, err = parseIRIs("--type-predicate", m.TypePredicates); err != nil {
		return options, err
	}
	if !options.Labeled {
		options.TypePredicates = nil
	} else if len(options.TypePredicates) == 0 {
		options.TypePredicates = []string{term.RDFType}
	}
	options.IgnoredPredicates, err = parseIRIs("--ignore-predicate", m.IgnoredPredicates)
	return options, err
}

func modelOf(options tables.Options) Model {
	m := Model{LabelsNone, Direction(options.Direction()), bare(options.TypePredicates), bare(options.IgnoredPredicates)}
	if options.Labeled {
		m.Labels = LabelsTypes
	}
	return m
}

// parseIRIs returns the distinct IRIs in their canonical spelling and order.
func parseIRIs(flag string, texts []string) ([]string, error) {
	var iris []string
	for _, text := range texts {
		iri, err := parseTerm(text)
		if err != nil || term.KindOf(iri) != term.IRI {
			return nil, fmt.Errorf("%w: %s is %q; it must be a full IRI, such as http://example.org/p", ErrOption, flag, text)
		}
		iris = append(iris, string(iri))
	}
	slices.Sort(iris)
	return slices.Compact(iris), nil
}

func bare(iris []string) []string {
	texts := make([]string, len(iris))
	for i, iri := range iris {
		texts[i] = iri[1 : len(iri)-1]
	}
	return texts
}
