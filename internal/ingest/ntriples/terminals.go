package ntriples

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/term"
)

// The terminals of the general path. Each function starts on its first byte.
//
//	IRIREF                '<' (character | UCHAR)* '>'
//	BLANK_NODE_LABEL      '_:' label
//	STRING_LITERAL_QUOTE  '"' (character | ECHAR | UCHAR)* '"'
//	LANG_DIR              '@' letter+ ('-' (letter | digit)+)* ('--ltr' | '--rtl')?
//	UCHAR                 '\u' hex{4} | '\U' hex{8}
//	ECHAR                 '\' [tbnrf"'\]

// longestLanguage is BCP 47's limit on a tag's first part. Later parts have
// none here, because Wikipedia's dumps use tags such as zh-classical.
const longestLanguage = 8

func (p *Parser) iriRef() error {
	start, offset := p.pos, p.spelledLength()
	p.pos++
	for {
		if err := p.skipRun(scanIRI(p.text[p.pos:])); err != nil {
			return err
		}
		if p.accept(">") {
			break
		}
		if p.atLineEnd() {
			return p.errorAt(start, "IRI has no closing '>'")
		}
		if err := p.iriEscape(); err != nil {
			return err
		}
	}
	if term.HasScheme(p.text[start+1 : p.pos]) {
		return nil
	}
	// The scheme may be written with escapes.
	spelling, err := p.spellingSoFar()
	if err == nil && !term.HasScheme(spelling[offset+1:]) {
		return p.errorAt(start, "IRI is relative: it does not start with a scheme such as http:")
	}
	return err
}

// iriEscape reads the one thing that may interrupt an IRI's plain characters.
func (p *Parser) iriEscape() error {
	start := p.pos
	if !p.lookingAt(`\`) {
		return p.errorAt(start, "IRI may not hold "+p.describeNext())
	}
	if !p.atUchar() {
		return p.errorAt(start, `IRI may hold no escapes but \u and \U`)
	}
	r, err := p.uchar()
	if err != nil {
		return err
	}
	if !term.AllowedInIRI(r) {
		return p.errorAt(start, "IRI may not hold "+describe(r)+", even as an escape")
	}
	p.respell(start, string(r))
	return nil
}

// skipRun moves past the bytes that a scan accepted, as far as they are UTF-8.
func (p *Parser) skipRun(length int, ascii bool) error {
	end := p.pos + length
	if ascii || utf8.Valid(p.text[p.pos:end]) {
		p.pos = end
		return nil
	}
	for {
		if _, err := p.character(); err != nil {
			return err
		}
	}
}

func (p *Parser) character() (rune, error) {
	r, size := utf8.DecodeRune(p.text[p.pos:])
	if r == utf8.RuneError && size <= 1 {
		return 0, p.errorAt(p.pos, "term holds "+p.describeNext())
	}
	p.pos += size
	return r, nil
}

func (p *Parser) blankNodeLabel() error {
	p.pos += len("_:")
	length := term.BlankLabelLength(p.text[p.pos:])
	if length == 0 {
		return p.expected("a blank node label after '_:'")
	}
	p.respell(p.pos, p.options.BlankPrefix)
	p.pos += length
	return nil
}

func (p *Parser) stringLiteralQuote() error {
	start := p.pos
	p.pos++
	for {
		if err := p.skipRun(scanString(p.text[p.pos:])); err != nil {
			return err
		}
		if p.accept(`"`) {
			return nil
		}
		if p.atLineEnd() {
			return p.errorAt(start, "literal has no closing quote")
		}
		from := p.pos
		r, err := p.stringCharacter()
		if err != nil {
			return err
		}
		var buffer [len(`\u0000`)]byte
		p.respell(from, string(term.AppendLexicalRune(buffer[:0], r)))
	}
}

func (p *Parser) stringCharacter() (rune, error) {
	switch {
	case !p.lookingAt(`\`):
		return p.character()
	case p.atUchar():
		return p.uchar()
	default:
		return p.echar()
	}
}

func (p *Parser) echar() (rune, error) {
	const letters, meanings = `tbnrf"'\`, "\t\b\n\r\f\"'\\"
	p.pos++
	if !p.atLineEnd() {
		if i := strings.IndexByte(letters, p.text[p.pos]); i >= 0 {
			p.pos++
			return rune(meanings[i]), nil
		}
	}
	return 0, p.errorAt(p.pos-1, "unknown escape: a backslash before "+p.describeNext())
}

func (p *Parser) atUchar() bool { return p.lookingAt(`\u`) || p.lookingAt(`\U`) }

func (p *Parser) uchar() (rune, error) {
	start, digits := p.pos, 4
	if p.lookingAt(`\U`) {
		digits = 8
	}
	p.pos += len(`\u`)
	var r rune
	for range digits {
		switch {
		case p.pos < len(p.text) && term.IsDigit(p.text[p.pos]):
			r = r<<4 | rune(p.text[p.pos]-'0')
		case p.pos < len(p.text) && (p.text[p.pos]|0x20)-'a' < 6:
			r = r<<4 | rune((p.text[p.pos]|0x20)-'a'+10)
		default:
			return 0, p.errorAt(start, fmt.Sprintf("escape %s needs %d hexadecimal digits", p.text[start:start+2], digits))
		}
		p.pos++
	}
	if !utf8.ValidRune(r) {
		return 0, p.errorAt(start, fmt.Sprintf("escape %s is not a Unicode character", p.text[start:p.pos]))
	}
	return r, nil
}

func (p *Parser) langDir() error {
	p.pos++
	start := p.pos
	switch length := p.subtag(false); {
	case length == 0:
		return p.expected("a language tag after '@'")
	case length > longestLanguage:
		return p.errorAt(start, fmt.Sprintf("language tag starts with more than %d letters", longestLanguage))
	}
	for !p.lookingAt("--") {
		if !p.accept("-") {
			return nil
		}
		if p.subtag(true) == 0 {
			return p.expected("a letter or digit after '-' in the language tag")
		}
	}
	start = p.pos
	if known := p.accept("--ltr") || p.accept("--rtl"); !known || p.subtag(true) > 0 {
		return p.errorAt(start, "base direction must be --ltr or --rtl")
	}
	return nil
}

// subtag reads one part of a language tag and returns its length.
func (p *Parser) subtag(allowDigits bool) int {
	start := p.pos
	for p.pos < len(p.text) {
		c := p.text[p.pos]
		if !term.IsLetter(c) && (!allowDigits || !term.IsDigit(c)) {
			break
		}
		p.pos++
		if folded := term.FoldLanguage(c); folded != c {
			p.respell(p.pos-1, string(rune(folded)))
		}
	}
	return p.pos - start
}
