package ntriples

import (
	"errors"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

// errScratchFull never leaves the package: Parse tries again or gives up.
var errScratchFull = errors.New("scratch space is full")

func (p *Parser) errorAt(pos int, cause string) error {
	return &syntax.Error{Line: p.line, Column: p.columnAt(pos), Cause: cause}
}

func (p *Parser) expected(what string) error {
	return p.errorAt(p.pos, "expected "+what+", found "+p.describeNext())
}

func (p *Parser) termTooLong() error {
	return syntax.Position{Line: p.line, Column: p.columnAt(p.termStart)}.TooLong("term is", p.options.LongestTerm)
}

func (p *Parser) statementTooLong() error {
	return p.errorAt(p.termStart, "statement is too long for this --memory once its terms are in canonical form")
}

func (p *Parser) describeNext() string { return syntax.DescribeNext(p.text[p.pos:]) }
