package ntriples

import (
	"errors"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// RDF Patch has the terms of N-Triples, in rows that end with a dot.
//
//	row   ('A' | 'D') subject predicate object graphLabel? '.'
//	      ('TX' | 'TB' | 'TC' | 'TA') '.'
//	      ('H' | 'PA' | 'PD') (word | term)+ '.'
//
// A blank node may also be written <_:label>. Prefixes are changes to a dataset
// and abbreviate nothing in the patch, so they are read and dropped, like headers.

// An Operation is what a row of an RDF Patch does.
type Operation int

// The operations. EndOfChunk stands for a row that has none, and for no row.
const (
	EndOfChunk Operation = iota
	Add
	Delete
	Begin
	Commit
	Abort
)

var operations = map[string]Operation{"A": Add, "D": Delete, "TX": Begin, "TB": Begin, "TC": Commit, "TA": Abort}

// PatchRow reads on to the next row that has an operation, and stores its triple
// if it has one. The triple is valid until the next call. An error is a *syntax.Error.
func (p *Parser) PatchRow(into *Triple) (Operation, error) {
	p.inPatch, p.options.Quads = true, true
	for {
		switch p.skipSpace(); {
		case p.pos == len(p.text):
			return EndOfChunk, nil
		case p.atLineEnd() || p.lookingAt("#"):
			p.nextLine()
			continue
		}
		p.scratch, p.rowStart, p.repairCause = p.scratch[:0], p.pos, ""
		operation, err := p.row(into)
		if errors.Is(err, errScratchFull) {
			err = p.statementTooLong()
		}
		switch triple := operation == Add || operation == Delete; {
		case err != nil:
			return operation, err
		case triple && p.options.Graphs.Select(p.graph):
			p.reportRepair()
			return operation, nil
		case !triple && operation != EndOfChunk:
			return operation, nil
		}
	}
}

// RowError returns an error about the row that PatchRow read last.
func (p *Parser) RowError(cause string) error { return p.errorAt(p.rowStart, cause) }

func (p *Parser) row(into *Triple) (Operation, error) {
	for p.pos < len(p.text) && term.IsLetter(p.text[p.pos]) {
		p.pos++
	}
	code := p.text[p.rowStart:p.pos]
	operation, known := operations[string(code)]
	switch {
	case operation == Add || operation == Delete:
		return operation, p.triple(into)
	case known:
		if p.skipSpace(); !p.accept(".") {
			return operation, p.expected("'.' to end the row")
		}
		return operation, nil
	case string(code) == "H" || string(code) == "PA" || string(code) == "PD":
		return EndOfChunk, p.skipItems()
	}
	return EndOfChunk, p.RowError("expected a row of RDF Patch, which starts with H, TX, TC, TA, PA, PD, A or D; plain triples go to --add or --delete")
}

func (p *Parser) skipItems() error {
	for items := 0; ; items++ {
		switch p.skipSpace(); {
		case items > 0 && p.accept("."):
			return nil
		case p.atLineEnd():
			return p.expected("a name or term, then '.' to end the row")
		case p.lookingAt("<") || p.lookingAt(`"`) || p.lookingAt("_:"):
			if _, err := p.outerTerm(anyTerm); err != nil {
				return err
			}
		default:
			length := term.BlankLabelLength(p.text[p.pos:])
			if p.pos += length; !p.accept(":") && length == 0 {
				return p.expected("a name or term")
			}
		}
	}
}

func (p *Parser) bracketedBlankNode() error {
	p.pos++
	p.replace(p.pos-1, "")
	if err := p.blankNodeLabel(); err != nil {
		return err
	}
	if !p.accept(">") {
		return p.expected("'>' after the blank node's label")
	}
	p.replace(p.pos-1, "")
	return nil
}
