package term

import (
	"strings"
	"unicode/utf8"
)

// NeedsEscape reports whether a canonical literal writes r as an escape.
func NeedsEscape(r rune) bool {
	return r < ' ' || r == '"' || r == '\\' || r == 0x7F || r == 0xFFFE || r == 0xFFFF
}

// shortEscapes holds what follows the backslash where two characters suffice.
var shortEscapes = [utf8.RuneSelf]byte{
	'\b': 'b', '\t': 't', '\n': 'n', '\f': 'f', '\r': 'r', '"': '"', '\\': '\\',
}

// Unescape returns what a backslash and c stand for, if they are the grammar's ECHAR.
func Unescape(c byte) (r rune, known bool) {
	const letters, meanings = `tbnrf"'\`, "\t\b\n\r\f\"'\\"
	if i := strings.IndexByte(letters, c); i >= 0 {
		return rune(meanings[i]), true
	}
	return 0, false
}

// AppendLexicalRune appends one character of a lexical form, in at most six bytes.
func AppendLexicalRune(dst []byte, r rune) []byte {
	const hex = "0123456789ABCDEF"
	switch {
	case !NeedsEscape(r):
		return utf8.AppendRune(dst, r)
	case r < utf8.RuneSelf && shortEscapes[r] != 0:
		return append(dst, '\\', shortEscapes[r])
	default:
		return append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
	}
}

// AppendString appends a lexical form, which must be valid UTF-8, escaped and
// in quotes. AppendLanguage or AppendDatatype may follow.
func AppendString(dst, lexical []byte) []byte {
	dst = append(dst, '"')
	copied := 0
	for i := 0; i < len(lexical); {
		r, size := utf8.DecodeRune(lexical[i:])
		if NeedsEscape(r) {
			dst = AppendLexicalRune(append(dst, lexical[copied:i]...), r)
			copied = i + size
		}
		i += size
	}
	return append(append(dst, lexical[copied:]...), '"')
}

// LongestLanguage is BCP 47's limit on a tag's first part. Later parts have
// none here, because Wikipedia's dumps use tags such as zh-classical.
const LongestLanguage = 8

// AppendLanguage appends "@" and a valid language tag, with its base direction if any.
func AppendLanguage(dst, tag []byte) []byte {
	dst = append(dst, '@')
	for _, c := range tag {
		dst = append(dst, FoldLanguage(c))
	}
	return dst
}

// FoldLanguage returns the canonical form of one byte of a language tag.
func FoldLanguage(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + ('a' - 'A')
	}
	return c
}

// AppendDatatype appends "^^" and a datatype's spelling, unless it is implicit.
func AppendDatatype(dst, datatype []byte) []byte {
	if IsImplicitDatatype(datatype) {
		return dst
	}
	return append(append(dst, "^^"...), datatype...)
}

// IsImplicitDatatype reports whether a canonical literal leaves this datatype out.
func IsImplicitDatatype(datatype []byte) bool {
	return string(datatype) == XSDString
}

// NeedsLanguage reports whether only tagged literals have this datatype, which
// makes it an error after "^^".
func NeedsLanguage(datatype []byte) bool {
	return string(datatype) == RDFLangString || string(datatype) == RDFDirLangString
}
