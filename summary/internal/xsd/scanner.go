package xsd

import "github.com/rdfsum/rdfsum/internal/rdf/term"

// A scanner is the part of a lexical form that has not been read.
type scanner []byte

func (s *scanner) ended() bool { return len(*s) == 0 }

func (s *scanner) accept(c byte) bool {
	if s.ended() || (*s)[0] != c {
		return false
	}
	*s = (*s)[1:]
	return true
}

func (s *scanner) sign() bool { return s.accept('+') || s.accept('-') }

// digits reads a run of digits, which may be empty.
func (s *scanner) digits() []byte {
	text, length := *s, 0
	for length < len(text) && term.IsDigit(text[length]) {
		length++
	}
	*s = (*s)[length:]
	return text[:length]
}

// field reads exactly two digits, and reports whether they lie in a range.
func (s *scanner) field(least, most int) (value int, ok bool) {
	digits := s.digits()
	if len(digits) != 2 {
		return 0, false
	}
	value = int(digits[0]-'0')*10 + int(digits[1]-'0')
	return value, least <= value && value <= most
}

// fieldAfter reads a separator and a field.
func (s *scanner) fieldAfter(separator byte, least, most int) (value int, ok bool) {
	if !s.accept(separator) {
		return 0, false
	}
	return s.field(least, most)
}

// significant returns digits without their leading zeros, so that zero is empty.
func significant(digits []byte) []byte {
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}
