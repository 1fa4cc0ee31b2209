package ntriples

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// A scan returns the length of the run before the first stop byte, and whether
// the run is ASCII; if it is not, the caller must check that it is UTF-8.
// scanIRI and scanString use vector instructions where there are any, and
// otherwise the functions here, which look at eight bytes at a time.

// stopsIRI is true of the bytes that an IRI may not hold, '>' among them.
func stopsIRI(c byte) bool { return !term.AllowedInIRI(rune(c)) }

// stopsString is true of the first byte of every character that needs an escape.
func stopsString(c byte) bool { return c == nonCharacterLead || term.NeedsEscape(rune(c)) }

// nonCharacterLead starts U+FFFE and U+FFFF, and some rare ordinary characters.
const nonCharacterLead = 0xEF

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// below sets the high bit of the first byte that is less than limit, and of no
// earlier one. The bits of later bytes mean nothing, because of the borrow.
func below(word, limit uint64) uint64 { return (word - limit*eachByte) &^ word & highBits }

func equal(word, c uint64) uint64 { return below(word^(c*eachByte), 1) }

func scanIRIWords(text []byte) (length int, ascii bool) {
	var seen uint64
	for ; len(text)-length >= 8; length += 8 {
		word := binary.LittleEndian.Uint64(text[length:])
		// Setting bit 1 merges '<' with '>', and '\' with '^'.
		merged := word | 2*eachByte
		stops := below(word, ' '+1) | equal(word, '"') | equal(merged, '>') | equal(merged, '^') |
			equal(word, '`') | equal(word, '{') | equal(word|eachByte, '}')
		if stops != 0 {
			return endInWord(length, seen, word, stops)
		}
		seen |= word
	}
	return scanBytes(text, length, seen, stopsIRI)
}

func scanStringWords(text []byte) (length int, ascii bool) {
	var seen uint64
	for ; len(text)-length >= 8; length += 8 {
		word := binary.LittleEndian.Uint64(text[length:])
		stops := below(word, ' ') | equal(word, '"') | equal(word, '\\') |
			equal(word, 0x7F) | equal(word, nonCharacterLead)
		if stops != 0 {
			return endInWord(length, seen, word, stops)
		}
		seen |= word
	}
	return scanBytes(text, length, seen, stopsString)
}

func endInWord(offset int, seen, word, stops uint64) (length int, ascii bool) {
	beforeStop := (stops - 1) &^ stops
	return offset + bits.TrailingZeros64(stops)/8, (seen|word&beforeStop)&highBits == 0
}

func scanBytes(text []byte, offset int, seen uint64, stops func(byte) bool) (length int, ascii bool) {
	ascii = seen&highBits == 0
	for length = offset; length < len(text) && !stops(text[length]); length++ {
		ascii = ascii && text[length] < utf8.RuneSelf
	}
	return length, ascii
}
