package term

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// clipLength is the most bytes of a term that are shown to people.
const clipLength = 400

// Clip returns a spelling for display. A long one loses its middle to an ellipsis.
func Clip(spelling []byte) string {
	if len(spelling) <= clipLength {
		return string(spelling)
	}
	const tail = clipLength / 8
	return strings.ToValidUTF8(string(spelling[:clipLength-tail])+"…"+string(spelling[len(spelling)-tail:]), "")
}

// Visible escapes what could break a line or steer a terminal.
func Visible(text string) string {
	var shown strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if !unicode.IsGraphic(r) || !utf8.ValidString(piece) {
			piece = strings.Trim(strconv.Quote(piece), `"`)
		}
		shown.WriteString(piece)
		text = text[size:]
	}
	return shown.String()
}

// SplitDatatype cuts a typed literal after its "^^". Any other text is all in the second part.
func SplitDatatype(text string) (lexical, rest string) {
	at := strings.LastIndexByte(text, '"')
	if at < 1 || text[0] != '"' || !strings.HasPrefix(text[at:], `"^^`) {
		return "", text
	}
	return text[:at+len(`"^^`)], text[at+len(`"^^`):]
}

// VisibleJSON returns JSON in which only the line ends between values are invisible.
func VisibleJSON(encoded []byte) []byte {
	visible := make([]byte, 0, len(encoded))
	for _, r := range string(encoded) {
		if r == '\n' || unicode.IsGraphic(r) {
			visible = utf8.AppendRune(visible, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			visible = fmt.Appendf(visible, `\u%04x`, unit)
		}
	}
	return visible
}
