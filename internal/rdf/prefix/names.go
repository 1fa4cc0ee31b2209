package prefix

import (
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// Turtle and ShExC share these productions. Each is a blank node's label with a small difference.

// isPrefixName reports whether text is empty or a PN_PREFIX, which cannot start with a digit or '_'.
func isPrefixName(text string) bool {
	return text == "" || !term.IsDigit(text[0]) && text[0] != '_' && term.BlankLabelLength([]byte(text)) == len(text)
}

// isLocalName reports whether text is empty or a PN_LOCAL with no backslash, where ':' and %XX may stand for a letter.
func isLocalName(text string) bool {
	label := append(make([]byte, 0, 128), text...)
	for i, c := range label {
		if c == ':' || c == '%' && i+2 < len(label) && isHex(label[i+1]) && isHex(label[i+2]) {
			label[i] = '_'
		}
	}
	return term.BlankLabelLength(label) == len(label)
}

func isHex(c byte) bool { return term.IsDigit(c) || (c|0x20)-'a' < 6 }

// unescapeLocal drops the backslash of each PN_LOCAL_ESC.
func unescapeLocal(local string) string {
	var plain strings.Builder
	for i := 0; i < len(local); i++ {
		if local[i] == '\\' && i+1 < len(local) && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, local[i+1]) >= 0 {
			i++
		}
		plain.WriteByte(local[i])
	}
	return plain.String()
}
