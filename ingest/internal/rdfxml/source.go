package rdfxml

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

const (
	markupAllowance = 4096  // what a token may hold beside a term of the longest size
	maxAttributes   = 10000 // each costs far more memory than its text
)

// A source gives encoding/xml valid UTF-8 with no DOCTYPE, no declared entities, and normalised attribute values.
type source struct {
	options      syntax.Options
	longestToken int
	in           *bufio.Reader
	encoding     string // empty for UTF-8
	at           syntax.Position
	read         int64
	err          error

	entities      map[string]entity // parameter entities have '%' before their names
	expansions    []string          // what is left of each entity that is being read
	declared      int
	expanded      int64
	pastProlog    bool
	inTag         bool
	quote         rune   // of the open attribute value
	quoteDepth    int    // a quote from a deeper entity does not close the value
	closer        string // of the open comment, CDATA section or processing instruction
	part          int    // 0 in text or an element's name, then 1 more for each attribute
	repairs       map[int]*syntax.Error
	tokenStart    syntax.Position
	tokenLength   int
	lastMarkup    syntax.Position // of the latest '<'
	pending       []byte
	pendingOffset int
}

func newSource(r io.Reader, options syntax.Options) *source {
	return &source{
		options: options, longestToken: options.LongestTerm + markupAllowance, in: bufio.NewReader(r),
		at: syntax.Position{Line: 1, Column: 1}, entities: map[string]entity{}, repairs: map[int]*syntax.Error{},
	}
}

func (s *source) tooLong(at syntax.Position) error {
	return at.Errorf("a term or token is longer than %d bytes (a larger --memory raises the limit)", s.options.LongestTerm)
}

// repair notes a repair of the current part of the token, or fails if none is allowed.
func (s *source) repair(remedy, fault string) error {
	if s.options.Repaired == nil {
		return s.at.Errorf("%s", fault)
	}
	if s.repairs[s.part] == nil {
		s.repairs[s.part] = s.at.Errorf("%s", remedy)
	}
	return nil
}

// startToken resets what is kept for each token, and returns where the next one starts.
func (s *source) startToken() syntax.Position {
	clear(s.repairs)
	s.tokenStart, s.tokenLength = s.at, 0
	if s.inTag || s.closer != "" { // Text ends only once the '<' after it has been read.
		s.tokenStart = s.lastMarkup
	}
	return s.tokenStart
}

// Read is there only for xml.NewDecoder's signature: given ReadByte, the decoder calls nothing else.
func (*source) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

// ReadByte keeps the decoder from reading ahead, so that positions and repairs belong to its current token.
func (s *source) ReadByte() (byte, error) {
	for s.err == nil && s.pendingOffset == len(s.pending) {
		s.pending, s.pendingOffset = s.pending[:0], 0
		s.err = s.advance()
	}
	if s.tokenLength++; s.tokenLength > s.longestToken && s.err == nil {
		s.err = s.tooLong(s.tokenStart)
	}
	if s.err != nil {
		return 0, s.err
	}
	s.pendingOffset++
	return s.pending[s.pendingOffset-1], nil
}

func (s *source) advance() error {
	if !s.inTag && s.closer == "" && s.innermost() == nil {
		if _, err := s.in.Peek(1); err == io.EOF { // A wrapped EOF is the reader's failure.
			return io.EOF
		}
	}
	if s.closer != "" && s.sees(s.closer) {
		closer := s.closer
		s.closer = ""
		return s.pass(closer)
	}
	at := s.at
	r, err := s.next()
	switch {
	case err != nil:
		return err
	case s.closer != "":
	case r == '&' && (s.quote != 0 || !s.inTag):
		return s.reference()
	case s.quote != 0:
		s.attValue(r)
		return nil
	case s.inTag:
		if err := s.tag(r); err != nil {
			return err
		}
	case r == '<':
		s.lastMarkup = at
		return s.markup()
	}
	s.pending = utf8.AppendRune(s.pending, r)
	return nil
}

// pass hands on a delimiter that the input is known to go on with.
func (s *source) pass(delimiter string) error {
	s.pending = append(s.pending, delimiter...)
	_, err := s.until(delimiter)
	return err
}

// markup goes on after a '<'.
func (s *source) markup() error {
	if !s.pastProlog && s.sees("!DOCTYPE") {
		s.pastProlog = true
		return s.doctypedecl()
	}
	s.pending = append(s.pending, '<')
	for _, kind := range [...]struct{ opener, closer string }{{"!--", "-->"}, {"![CDATA[", "]]>"}, {"?", "?>"}} {
		if s.sees(kind.opener) {
			s.closer = kind.closer
			return s.pass(kind.opener)
		}
	}
	if s.sees("!") {
		if _, err := s.until(">"); err != nil {
			return err
		}
		return s.lastMarkup.Errorf("unexpected declaration")
	}
	s.inTag, s.pastProlog = true, true
	return nil
}

func (s *source) tag(r rune) error {
	switch {
	case r == '>':
		s.inTag, s.part = false, 0
	case r == '"' || r == '\'':
		if s.part > maxAttributes {
			return s.at.Errorf("an element has more than %d attributes", maxAttributes)
		}
		s.quote, s.quoteDepth = r, len(s.expansions)
	case s.part == 0 && isSpace(r):
		s.part = 1
	}
	return nil
}

func (s *source) attValue(r rune) {
	switch {
	case r == s.quote && len(s.expansions) > s.quoteDepth:
		s.pending = fmt.Appendf(s.pending, "&#%d;", r)
		return
	case r == s.quote:
		s.quote = 0
		s.part++
	case isSpace(r):
		r = ' '
	}
	s.pending = utf8.AppendRune(s.pending, r)
}
