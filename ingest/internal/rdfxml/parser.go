// Package rdfxml parses RDF 1.1 RDF/XML as a stream, in bounded memory.
//
// Input passes through three layers. A source (source.go) decodes characters,
// expands entities and limits tokens, which encoding/xml leaves undone. That
// package's raw tokens get their namespaces, base and language in element.go.
// The productions of grammar.go turn the elements into triples.
package rdfxml

import (
	"encoding/xml"
	"io"

	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

type parser struct {
	options syntax.Options
	emit    syntax.Emit
	source  *source
	decoder *xml.Decoder

	start      syntax.Position // of the latest token
	open       []*element
	held       int // bytes that the open elements keep alive
	namespaces map[string]value
	ids        map[naming.Name]struct{}
	blanks     uint64
}

// A value is a text with the first repair that it needed, if any.
type value struct {
	text   string
	repair *syntax.Error
}

// Parse emits the triples of a document that has no byte-order mark and is not in UTF-16.
// Errors of r and emit are returned as they are, and all others are a *syntax.Error.
// Once r has failed it must keep failing, as looking ahead drops an error.
func Parse(r io.Reader, options syntax.Options, emit syntax.Emit) error {
	source := newSource(r, options)
	if err := source.xmlDecl(); err != nil {
		return err
	}
	p := parser{
		options: options, emit: emit, source: source, decoder: xml.NewDecoder(source),
		namespaces: map[string]value{"xml": {text: xmlNamespace}},
		ids:        map[naming.Name]struct{}{},
	}
	return p.doc()
}

func (p *parser) triple(subject, predicate, object value) error {
	if max(len(subject.text), len(predicate.text), len(object.text)) > p.options.LongestTerm {
		return p.source.tooLong(p.start)
	}
	if repair := firstRepair(subject.repair, predicate.repair, object.repair); repair != nil {
		p.options.Repaired(*repair)
	}
	return p.emit(view(subject.text), view(predicate.text), view(object.text), nil)
}

func firstRepair(repairs ...*syntax.Error) *syntax.Error {
	var first *syntax.Error
	for _, r := range repairs {
		if r != nil && (first == nil || r.Line < first.Line || r.Line == first.Line && r.Column < first.Column) {
			first = r
		}
	}
	return first
}
