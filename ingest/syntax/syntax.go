// Package syntax holds what the parsers of all syntaxes share: their options,
// their errors, the resolving of IRIs, and the repairs.
package syntax

import "fmt"

// DeepestNesting is the limit on nested terms, lists and elements.
const DeepestNesting = 1000

// An Error says where and why input cannot be read as it is.
type Error struct {
	Line   int64
	Column int // in characters, from 1
	Cause  string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// Options are the settings for a document that is parsed as one stream.
type Options struct {
	// Base is the absolute IRI, without brackets, that relative ones resolve against.
	Base string
	// BlankPrefix goes after "_:" in every label that the document gives. It is empty or a valid label.
	BlankPrefix string
	// FreshPrefix and a number label each blank node that the document leaves
	// unnamed. The caller makes sure that no given label starts with it.
	FreshPrefix string
	// LongestTerm limits a term's bytes, as written and as spelled.
	LongestTerm int
	// Repaired is told of the first repair in each statement. If it is nil, what needs one is an error.
	Repaired func(Error)
	// Reject gets a bad statement, with its line end, from a parser that can go on after one. Its error ends the parse.
	Reject func(err *Error, text []byte) error
	// Declared, if set, is told of each prefix that the document declares. The namespace has no brackets.
	Declared func(name, namespace string)
}

// An Emit receives the canonical spellings of a statement, to be read until it returns.
// Graph is empty for the default graph. Its error ends the parse and is returned as it is.
type Emit func(subject, predicate, object, graph []byte) error

// Graphs are the canonical IRIs of the graphs to read. None means all.
type Graphs []string

// Select reports whether the statements of a graph are read.
func (g Graphs) Select(graph []byte) bool {
	for _, wanted := range g {
		if wanted == string(graph) {
			return true
		}
	}
	return len(g) == 0
}
