package turtle

import (
	"fmt"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

func (p *parser) errorAt(at syntax.Position, cause string) error {
	if err := p.failure(); err != nil {
		return err
	}
	if p.starved {
		cause += "; the input may be truncated"
	}
	return at.Errorf("%s", cause)
}

func (p *parser) expected(what string) error {
	return p.errorAt(p.here(), "expected "+what+", found "+p.describeNext())
}

// unexpectedWord rejects the bare word on top of the stack.
func (p *parser) unexpectedWord(what string) error {
	return p.errorAt(p.token.place, fmt.Sprintf("expected %s, found the word %.40q", what, p.stack[p.token.start:]))
}

// repair notes the first repair of the token, or refuses if repairs are off.
func (p *parser) repair(at syntax.Position, repair, refusal string) error {
	if p.options.Repaired == nil {
		return p.errorAt(at, refusal)
	}
	if p.token.repair == nil {
		p.token.repair = at.Errorf("%s", repair)
	}
	return nil
}

func (p *parser) describeNext() string {
	if p.next() == end {
		return "the end of the input"
	}
	p.peekRune(0) // brings all of it into the window
	return syntax.DescribeNext(p.text[p.pos:])
}
