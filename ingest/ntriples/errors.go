package ntriples

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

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
	limit := humanize.IBytes(uint64(p.options.LongestTerm))
	return p.errorAt(p.termStart, "term is longer than "+limit+", the most that this --memory allows")
}

func (p *Parser) statementTooLong() error {
	return p.errorAt(p.termStart, "statement is too long for this --memory once its terms are in canonical form")
}

func (p *Parser) describeNext() string {
	if p.atLineEnd() {
		return "the end of the line"
	}
	r, size := utf8.DecodeRune(p.text[p.pos:])
	if r == utf8.RuneError && size == 1 {
		return fmt.Sprintf("byte 0x%02X, which is not UTF-8", p.text[p.pos])
	}
	return syntax.Describe(r)
}
