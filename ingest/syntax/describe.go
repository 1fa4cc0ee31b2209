package syntax

import (
	"fmt"
	"unicode"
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
