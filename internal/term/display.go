package term

import (
	"strconv"
	"strings"
	"unicode"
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
