package term

import "unicode/utf8"

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return (c|0x20)-'a' < 26 }

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return c-'0' < 10 }

// BlankLabelLength returns the length of the longest blank node label, without
// "_:", that text starts with.
func BlankLabelLength(text []byte) int {
	length := 0
	for i := 0; i < len(text); {
		switch c := text[i]; {
		case IsLetter(c), IsDigit(c), c == '_', c == '-' && i > 0:
			i++
			length = i
		case c == '.' && i > 0:
			i++ // Part of the label only if more of it follows.
		case c < utf8.RuneSelf:
			return length
		default:
			r, size := utf8.DecodeRune(text[i:])
			allowed := isWideNameStart(r) || i > 0 && isWideNameMark(r)
			if size == 1 || !allowed {
				return length
			}
			i += size
			length = i
		}
	}
	return length
}

// isWideNameStart is the grammar's PN_CHARS_BASE beyond ASCII.
func isWideNameStart(r rune) bool {
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF ||
		0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

// isWideNameMark is what PN_CHARS adds beyond ASCII.
func isWideNameMark(r rune) bool {
	return r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}
