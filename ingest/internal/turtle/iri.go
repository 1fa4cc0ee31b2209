package turtle

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

func (p *parser) iriRef() (node, error) {
	p.beginToken()
	p.copyBytes(1)
	for {
		c, err := p.copyRun(inIRI)
		if err != nil {
			return node{}, err
		}
		switch {
		case c == '>':
			p.pos++
			return p.endIRI()
		case c == '<' && p.offset() == p.token.offset+1:
			return node{}, p.errorAt(p.token.place, "'<<' belongs to RDF 1.2, which is read only as N-Triples or N-Quads")
		case c == end || c == '\n' || c == '\r' || c == '<':
			// Repairing a '<' would merge a term that was cut short with the next.
			return node{}, p.errorAt(p.token.place, "IRI has no closing '>'")
		}
		if err := p.iriCharacter(); err != nil {
			return node{}, err
		}
	}
}

func (p *parser) iriCharacter() error {
	at := p.here()
	r, err := p.decodeInIRI()
	if err != nil {
		return err
	}
	if p.stack = syntax.AppendInIRI(p.stack, r); term.AllowedInIRI(r) {
		return nil
	}
	return p.repair(at, syntax.RepairedIRICharacter, "IRI may not hold "+syntax.Describe(r))
}

func (p *parser) decodeInIRI() (rune, error) {
	if p.next() == '\\' {
		at := p.here()
		if r, found, err := p.uchar(); found {
			return r, err
		}
		if r, found := p.echar(); found {
			return r, p.repair(at, syntax.RepairedIRIEscape, `IRI may hold no escapes but \u and \U`)
		}
	}
	return p.character()
}

// endIRI resolves the token if it is relative, and closes it.
func (p *parser) endIRI() (node, error) {
	if inside := p.token.start + 1; !term.HasScheme(p.stack[inside:]) {
		if p.base.iri == "" {
			return node{}, p.errorAt(p.token.place, "IRI is relative, and there is no base")
		}
		p.reference = append(p.reference[:0], p.stack[inside:]...)
		if staysInFolder(p.reference) {
			p.stack = append(append(p.stack[:inside], p.folder...), p.reference...)
		} else {
			p.stack = syntax.AppendResolved(p.stack[:inside], p.base.iri, p.reference)
		}
		p.token.repair = cmp.Or(p.token.repair, p.base.repair)
	}
	p.stack = append(p.stack, '>')
	return p.endToken()
}

// staysInFolder picks the usual references, which resolve with no allocation.
func staysInFolder(reference []byte) bool {
	return len(reference) > 0 && strings.IndexByte("/?#.", reference[0]) < 0 && !bytes.Contains(reference, []byte("/."))
}

func (p *parser) setBase(base namespace) {
	p.base = base
	p.folder = string(syntax.AppendResolved(nil, base.iri, []byte("./")))
}
