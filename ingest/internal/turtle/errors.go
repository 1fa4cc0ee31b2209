package turtle

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

func (p *parser) errorAt(at place, cause string) error {
	if err := p.failure(); err != nil {
		return err
	}
	if p.starved {
		cause += "; the input may be truncated"
	}
	return &syntax.Error{Line: at.line, Column: at.column, Cause: cause}
}

func (p *parser) expected(what string) error {
	return p.errorAt(p.here(), "expected "+what+", found "+p.describeNext())
}

// unexpectedWord rejects the bare word on top of the stack.
func (p *parser) unexpectedWord(what string) error {
	return p.errorAt(p.token.place, fmt.Sprintf("expected %s, found the word %.40q", what, p.stack[p.token.start:]))
}

func tooLong(at place, what string, limit int) error {
	cause := what + " longer than " + humanize.IBytes(uint64(limit)) + ", the most that this --memory allows"
	return &syntax.Error{Line: at.line, Column: at.column, Cause: cause}
}

// repair notes the first repair of the token, or refuses if repairs are off.
func (p *parser) repair(at place, repair, refusal string) error {
	if p.options.Repaired == nil {
		return p.errorAt(at, refusal)
	}
	if p.token.repair == nil {
		p.token.repair = &syntax.Error{Line: at.line, Column: at.column, Cause: repair}
	}
	return nil
}

func (p *parser) describeNext() string {
	c := p.next()
	if c == end {
		return "the end of the input"
	}
	r, size := p.peekRune(0)
	if size == 0 {
		return fmt.Sprintf("byte 0x%02X, which is not UTF-8", c)
	}
	return describe(r)
}

func describe(r rune) string {
	if r == '\n' || r == '\r' {
		return "the end of the line"
	}
	return syntax.Describe(r)
}
