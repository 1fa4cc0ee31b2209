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

// AppendJSONRune appends a character of a JSON string, escaped if it is invisible.
func AppendJSONRune(text []byte, r rune) []byte {
	if unicode.IsGraphic(r) {
		return utf8.AppendRune(text, r)
	}
	for _, unit := range utf16.AppendRune(nil, r) {
		text = fmt.Appendf(text, `\u%04x`, unit)
	}
	return text
}

// VisibleJSON returns JSON in which only the line ends between values are invisible.
func VisibleJSON(encoded []byte) []byte {
	visible := make([]byte, 0, len(encoded))
	for _, r := range string(encoded) {
		if r == '\n' {
			visible = append(visible, '\n')
		} else {
			visible = AppendJSONRune(visible, r)
		}
	}
	return visible
}
