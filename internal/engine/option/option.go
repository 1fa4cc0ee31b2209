// Package option checks the options that users give, and puts their terms in canonical form.
package option

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/tables"
)

// ErrInvalid is wrapped by the errors about an option's value.
var ErrInvalid = errors.New("invalid option")

// The values of --labels and --direction, and those of --format that are about inputs.
var (
	Labels     = []string{"types", "none"}
	Directions = []string{"forward", "backward", "both"}
	Syntaxes   = input.FormatNames()
)

// OneOf refuses a value that is neither empty nor among the choices.
func OneOf(flag, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%w: %s is %q; it must be %s", ErrInvalid, flag, value, english.WordSeries(choices, "or"))
}

// Model returns the options of a partition. An empty argument stands for its default.
func Model(labels, direction string, typing, ignored []string) (options tables.Options, err error) {
	options = tables.Options{Labeled: labels != "none", Forward: direction != "backward", Backward: direction == "backward" || direction == "both"}
	if err := cmp.Or(OneOf("--labels", labels, Labels), OneOf("--direction", direction, Directions)); err != nil {
		return options, err
	}
	if options.TypePredicates, err = IRIs("--type-predicate", typing); err != nil {
		return options, err
	}
	if !options.Labeled {
		options.TypePredicates = nil
	} else if len(options.TypePredicates) == 0 {
		options.TypePredicates = []string{term.RDFType}
	}
	options.IgnoredPredicates, err = IRIs("--ignore-predicate", ignored)
	return options, err
}

// Reading takes options whose Format, Base and Graphs are as the user gave them.
func Reading(reading input.Options) (_ input.Options, err error) {
	if err := OneOf("--format", string(reading.Format), Syntaxes); err != nil {
		return reading, err
	}
	if reading.Base != "" {
		base, err := IRIs("--base", []string{reading.Base})
		if err != nil {
			return reading, err
		}
		reading.Base = strings.Trim(base[0], "<>")
	}
	reading.Graphs, err = IRIs("--graph", reading.Graphs)
	return reading, err
}

// IRIs returns the distinct IRIs in their canonical form and order.
func IRIs(flag string, texts []string) ([]string, error) {
	var iris []string
	for _, text := range texts {
		iri, err := Term(text)
		if err != nil || term.KindOf(iri) != term.IRI {
			return nil, fmt.Errorf("%w: %s is %q; it must be a full IRI, such as http://example.org/p", ErrInvalid, flag, text)
		}
		iris = append(iris, string(iri))
	}
	slices.Sort(iris)
	return slices.Compact(iris), nil
}

// Term takes a term in N-Triples syntax, or a bare IRI.
func Term(text string) ([]byte, error) {
	if !strings.HasPrefix(text, "<") && !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "_:") {
		text = "<" + text + ">"
	}
	return ntriples.ParseTerm(text)
}
