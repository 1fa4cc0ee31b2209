package syntax

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// The repairs, as users are told of them.
const (
	RepairedIRICharacter = "percent-encoded a character that an IRI may not hold"
	RepairedIRIEscape    = "decoded a string escape in an IRI"
	RepairedRelativeIRI  = "resolved a relative IRI against the base"
	RepairedBackslash    = "kept a backslash that starts no escape"
	RepairedSurrogates   = "joined a UTF-16 surrogate pair"
	RepairedEncoding     = "read a byte that is not UTF-8 as Windows-1252"
	RepairedLanguage     = "replaced '_' with '-' in a language tag"
	RepairedSharedLine   = "read several statements from one line"
)

// AppendInIRI appends a character, percent-encoded if an IRI may not hold it.
func AppendInIRI(iri []byte, r rune) []byte {
	if term.AllowedInIRI(r) {
		return utf8.AppendRune(iri, r)
	}
	return AppendPercentEncoded(iri, byte(r))
}

// AppendPercentEncoded appends an ASCII character that an IRI may not hold.
func AppendPercentEncoded(iri []byte, c byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(iri, '%', digits[c>>4], digits[c&15])
}

// Windows1252 returns the character for a byte that is not part of valid UTF-8.
// The five bytes that the code page leaves out keep their value, so none is lost.
func Windows1252(c byte) rune {
	if r := charmap.Windows1252.DecodeByte(c); r != '\uFFFD' {
		return r
	}
	return rune(c)
}
