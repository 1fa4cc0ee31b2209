package rdfxml

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

const (
	maxEntityDepth = 40
	freeExpansion  = 4 << 20 // bytes that entities may always expand to
	amplification  = 100     // and that many more for each byte of the document
	entityOverhead = 64      // bytes that a declaration costs beside its text
)

type entity struct {
	value
	external bool
}

// innermost drops the finished expansions. It is called only before reading, so an entity's last reference still nests.
func (s *source) innermost() *string {
	for n := len(s.expansions); n > 0; n-- {
		if rest := &s.expansions[n-1]; *rest != "" {
			return rest
		}
		s.expansions = s.expansions[:n-1]
	}
	return nil
}

// referenceName consumes what follows '&' or '%', with the semicolon.
func (s *source) referenceName() (string, error) {
	var name []byte
	for start := s.at; ; {
		r, err := s.next()
		switch {
		case err != nil:
			return "", err
		case r == ';' && len(name) > 0:
			return string(name), nil
		case isSpace(r) || strings.ContainsRune(`<>&"';%`, r) || len(name) > markupAllowance:
			return "", start.Errorf("a reference lacks its name or its ';' (a plain '&' is written &amp;)")
		}
		name = utf8.AppendRune(name, r)
	}
}

func (s *source) reference() error {
	name, err := s.referenceName()
	switch {
	case err != nil:
		return err
	case name[0] == '#':
		r, err := s.charRef(name)
		s.pending = fmt.Appendf(s.pending, "&#%d;", r)
		return err
	case name == "lt" || name == "gt" || name == "amp" || name == "apos" || name == "quot":
		s.pending = append(append(append(s.pending, '&'), name...), ';')
		return nil
	}
	return s.expand(name)
}

// charRef decodes a character reference, and the next one too if they are a surrogate pair.
func (s *source) charRef(name string) (rune, error) {
	r := codePoint(name)
	if 0xD800 <= r && r < 0xDC00 {
		following, err := s.next()
		if err != nil {
			return 0, err
		}
		if following != '&' {
			return 0, s.at.Errorf("&%.60s; is not a character, but half of a surrogate pair", name)
		}
		second, err := s.referenceName()
		if err != nil {
			return 0, err
		}
		if joined := utf16.DecodeRune(r, codePoint(second)); joined != utf8.RuneError {
			return joined, s.repair(syntax.RepairedSurrogates, "a character is written as a UTF-16 surrogate pair")
		}
	}
	if !utf8.ValidRune(r) || !isChar(r) {
		return 0, s.at.Errorf("&%.60s; is not a character that XML allows", name)
	}
	return r, nil
}

// codePoint returns -1 for a malformed reference.
func codePoint(name string) rune {
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, found := strings.CutPrefix(digits, "x"); found {
		digits, base = hex, 16
	}
	n, err := strconv.ParseUint(digits, base, 31)
	if err != nil || !numeric {
		return -1
	}
	return rune(n)
}

func (s *source) expand(name string) error {
	e, declared := s.entities[name]
	s.expanded += int64(len(e.text))
	switch {
	case !declared:
		return s.at.Errorf("entity %.60q is not declared in the document", name)
	case e.external:
		return s.at.Errorf("entity %.60q is external, and those are never opened", name)
	case len(s.expansions) >= maxEntityDepth:
		return s.at.Errorf("entity %.60q refers to itself or is nested more than %d deep", name, maxEntityDepth)
	case s.expanded > freeExpansion+amplification*s.read:
		return s.at.Errorf("entities expand to more than %d times the size of the document", amplification)
	}
	if repair := firstRepair(s.repairs[s.part], e.repair); repair != nil {
		s.repairs[s.part] = repair
	}
	s.expansions = append(s.expansions, e.text)
	return nil
}
