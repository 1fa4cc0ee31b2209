package xsd

import (
	"bytes"
	"regexp"
	"strings"
	"sync"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// isNormalized wants XML's characters, less tabs and line ends. A canonical
// form escapes all the others, and beside those only '"', '\' and DEL.
func isNormalized(text []byte) bool {
	for {
		_, escape, found := bytes.Cut(text, []byte(`\`))
		if !found {
			return true
		}
		if len(escape) == 0 || escape[0] != '"' && escape[0] != '\\' && !bytes.HasPrefix(escape, []byte("u007F")) {
			return false
		}
		text = escape[1:]
	}
}

func isToken(text []byte) bool {
	return len(text) == 0 || text[0] != ' ' && text[len(text)-1] != ' ' && !bytes.Contains(text, []byte("  ")) && isNormalized(text)
}

func isHexBinary(text []byte) bool {
	return len(text)%2 == 0 && len(bytes.TrimLeft(text, "0123456789abcdefABCDEF")) == 0
}

func isBase64Binary(text []byte) bool {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	digits, padding := 0, 0
	var last byte
	for _, c := range text {
		switch {
		case c == ' ':
		case c == '=':
			padding++
		case padding == 0 && (term.IsLetter(c) || term.IsDigit(c) || c == '+' || c == '/'):
			digits, last = digits+1, c
		default:
			return false
		}
	}
	// Each '=' leaves two bits of the last digit unused, and they must be zero.
	return isToken(text) && padding <= 2 && (digits+padding)%4 == 0 && strings.IndexByte(alphabet, last)%(1<<(2*padding)) == 0
}

// XML Schema 1.0 takes names from an edition of XML that lists its letters one script
// at a time. These are the main runs of that list, and later editions have them all.
const (
	nameStart = `A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{131}\x{134}-\x{13E}\x{141}-\x{148}\x{14A}-\x{17E}` +
		`\x{391}-\x{3A1}\x{3A3}-\x{3CE}\x{401}-\x{40C}\x{40E}-\x{44F}\x{451}-\x{45C}\x{5D0}-\x{5EA}\x{621}-\x{63A}\x{641}-\x{64A}` +
		`\x{3041}-\x{3094}\x{30A1}-\x{30FA}\x{4E00}-\x{9FA5}\x{AC00}-\x{D7A3}`
	namePart = nameStart + `0-9.\x{B7}\-`
	ncName   = `[` + nameStart + `][` + namePart + `]*`
)

var (
	isLanguage  = matching(`[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`)
	isName      = matching(`[:` + nameStart + `][:` + namePart + `]*`)
	isNCName    = matching(ncName)
	isQName     = matching(ncName + `(:` + ncName + `)?`)
	isNameToken = matching(`[:` + namePart + `]+`)
)

// matching compiles its pattern on first use, which spares every other run the time.
func matching(pattern string) func([]byte) bool {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^` + pattern + `$`) })
	return func(text []byte) bool { return compiled().Match(text) }
}

func listOf(isItem func([]byte) bool) func([]byte) bool {
	return func(text []byte) bool {
		for item := range bytes.SplitSeq(text, []byte(" ")) {
			if !isItem(item) {
				return false
			}
		}
		return true
	}
}
