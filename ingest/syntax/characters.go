package syntax

import (
	"fmt"
	"unicode"
	"unicode/utf8"
)

// Describe names a character without sending a control to the user's terminal.
func Describe(r rune) string {
	switch {
	case r == ' ':
		return "a space"
	case r == '\t':
		return "a tab"
	case r == 0xFEFF:
		return "a byte-order mark"
	case unicode.IsPrint(r):
		return "'" + string(r) + "'"
	default:
		return fmt.Sprintf("character %U", r)
	}
}

// DescribeNext names the first character of the rest of a line.
func DescribeNext(text []byte) string {
	switch r, size := utf8.DecodeRune(text); {
	case size == 0 || r == '\n' || r == '\r':
		return "the end of the line"
	case r == utf8.RuneError && size == 1:
		return fmt.Sprintf("byte 0x%02X, which is not UTF-8", text[0])
	default:
		return Describe(r)
	}
}

// Uchar returns the value and length of the UCHAR at a backslash, or zeros if it starts none.
// Peek gives the byte that far after the backslash, or -1 past the end.
func Uchar(peek func(ahead int) int) (r rune, length int) {
	switch peek(1) {
	case 'u':
		length = len(`\u0000`)
	case 'U':
		length = len(`\U00000000`)
	}
	for i := len(`\u`); i < length; i++ {
		value := HexValue(peek(i))
		if value < 0 {
			return 0, 0
		}
		r = r<<4 | value
	}
	return r, length
}

// HexValue returns -1 for what is no hexadecimal digit.
func HexValue(c int) rune {
	switch lower := c | 0x20; {
	case '0' <= c && c <= '9':
		return rune(c - '0')
	case 'a' <= lower && lower <= 'f':
		return rune(lower - 'a' + 10)
	}
	return -1
}
