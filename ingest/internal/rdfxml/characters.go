package rdfxml

import (
	"bufio"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

const whiteSpace = " \t\r\n"

// xmlDecl consumes the XML declaration, if there is one, and switches to its encoding.
func (s *source) xmlDecl() error {
	if !s.sees("<?xml ") && !s.sees("<?xml\t") && !s.sees("<?xml\r") && !s.sees("<?xml\n") {
		return nil
	}
	start := s.at
	declaration, err := s.until("?>")
	if err != nil {
		return err
	}
	_, rest, found := strings.Cut(declaration, "encoding")
	if !found {
		return nil
	}
	name := strings.TrimLeft(rest, whiteSpace+`="'`)
	name = name[:max(0, strings.IndexAny(name, `"'`))]
	declared, known := findEncoding(name)
	if !known {
		return start.Errorf("unknown encoding %.60q", name)
	}
	if declared != nil {
		s.in, s.encoding = bufio.NewReader(declared.NewDecoder().Reader(s.in)), name
	}
	return nil
}

// findEncoding returns nil for an encoding that is read as UTF-8.
func findEncoding(name string) (found encoding.Encoding, known bool) {
	loosen := strings.NewReplacer("-", "", "_", "", " ", "").Replace
	loose := loosen(strings.ToLower(name))
	switch loose {
	case "utf8", "utf16", "utf16le", "utf16be", "ucs2", "unicode", "ascii", "usascii":
		return nil, true
	case "sjis", "shiftjis", "cp932":
		loose = "shift_jis"
	case "eucjp", "euckr":
		loose = "euc-" + loose[3:]
	case "gb2312":
		loose = "gbk"
	}
	windows := strings.Replace(loose, "cp", "windows", 1)
	for _, candidate := range charmap.All {
		if table, ok := candidate.(*charmap.Charmap); ok && loosen(strings.ToLower(table.String())) == windows {
			return table, true
		}
	}
	for _, alias := range []string{name, loose} {
		if found, err := ianaindex.IANA.Encoding(alias); err == nil && found != nil {
			return found, true
		}
	}
	return nil, false
}

// next returns a character of the innermost entity or else of the document, with line ends as LF.
func (s *source) next() (rune, error) {
	if rest := s.innermost(); rest != nil {
		r, size := utf8.DecodeRuneInString(*rest)
		*rest = (*rest)[size:]
		return r, nil
	}
	r, size, err := s.in.ReadRune()
	if err != nil {
		return 0, s.ended(err)
	}
	if r == utf8.RuneError && (size == 1 || s.encoding != "") {
		if r, err = s.strayByte(); err != nil {
			return 0, err
		}
	}
	if !isChar(r) {
		return 0, s.at.Errorf("XML does not allow the character %U", r)
	}
	s.read += int64(size)
	s.at.Column++
	if r == '\r' && s.sees("\n") {
		return s.next()
	}
	if r == '\r' || r == '\n' {
		s.at = syntax.Position{Line: s.at.Line + 1, Column: 1}
		return '\n', nil
	}
	return r, nil
}

// ended is the error for having run out of input.
func (s *source) ended(err error) error {
	if err != io.EOF { //nolint:errorlint // A wrapped EOF is the reader's failure.
		return err
	}
	return s.at.Errorf("the document is truncated")
}

// strayByte handles the undecodable byte that was just read.
func (s *source) strayByte() (rune, error) {
	if s.encoding != "" {
		return 0, s.at.Errorf("bytes that are not valid %s", s.encoding)
	}
	if err := s.in.UnreadRune(); err != nil {
		return 0, err
	}
	if rest, err := s.in.Peek(utf8.UTFMax); err != nil && !utf8.FullRune(rest) {
		return 0, s.ended(err)
	}
	c, err := s.in.ReadByte()
	if err != nil {
		return 0, err
	}
	return syntax.Windows1252(c), s.repair(syntax.RepairedEncoding, "a byte that is not UTF-8")
}

// sees reports whether the input goes on with text.
func (s *source) sees(text string) bool {
	if rest := s.innermost(); rest != nil {
		return strings.HasPrefix(*rest, text)
	}
	ahead, err := s.in.Peek(len(text))
	return err == nil && string(ahead) == text
}

// until consumes text and the delimiter that ends it.
func (s *source) until(delimiter string) (string, error) {
	var text strings.Builder
	for start := s.at; !strings.HasSuffix(text.String(), delimiter); {
		r, err := s.next()
		if err != nil {
			return "", err
		}
		if text.WriteRune(r); text.Len() > s.longestToken {
			return "", s.tooLong(start)
		}
	}
	return strings.TrimSuffix(text.String(), delimiter), nil
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

// isChar reports whether XML allows a Unicode character.
func isChar(r rune) bool { return (r >= ' ' || isSpace(r)) && r != 0xFFFE && r != 0xFFFF }

// isNCName reports whether name is an XML name with no colon. Those have the characters
// of a blank node label, but may end in a dot and may not start with a digit.
func isNCName(name string) bool {
	return name != "" && !term.IsDigit(name[0]) && term.BlankLabelLength([]byte(name+"_")) > len(name)
}
