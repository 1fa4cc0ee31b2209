package xsd

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

// unescape decodes the escapes of a canonical form, which mean the same in Go.
func unescape(text []byte) []byte {
	plain := make([]byte, 0, len(text))
	for {
		at := bytes.IndexByte(text, '\\')
		if at < 0 {
			return append(plain, text...)
		}
		escape := string(text[at:min(at+len(`\u0000`), len(text))])
		r, _, rest, err := strconv.UnquoteChar(escape, '"')
		if err != nil {
			return append(plain, text...)
		}
		plain, text = utf8.AppendRune(append(plain, text[:at]...), r), text[at+len(escape)-len(rest):]
	}
}

func isJSON(text []byte) bool { return json.Valid(unescape(text)) }

// isXML wants balanced content that declares its own prefixes.
func isXML(text []byte) bool {
	for decoder := xml.NewDecoder(bytes.NewReader(unescape(text))); ; {
		token, err := decoder.Token()
		if err != nil {
			return errors.Is(err, io.EOF)
		}
		switch token := token.(type) {
		case xml.Directive:
			return false
		case xml.ProcInst:
			if strings.EqualFold(token.Target, "xml") {
				return false
			}
		case xml.StartElement:
			if !hasSoundNames(token) {
				return false
			}
		}
	}
}

// hasSoundNames checks what the decoder leaves out: repeated attributes and undeclared prefixes.
func hasSoundNames(element xml.StartElement) bool {
	seen := map[xml.Name]bool{}
	for _, attribute := range element.Attr {
		if seen[attribute.Name] || !isResolved(attribute.Name) {
			return false
		}
		seen[attribute.Name] = true
	}
	return isResolved(element.Name)
}

// isResolved relies on the decoder leaving an undeclared prefix, which has no colon, in the place of the namespace.
func isResolved(name xml.Name) bool {
	return !strings.Contains(name.Local, ":") && (name.Space == "" || name.Space == "xmlns" || strings.Contains(name.Space, ":"))
}
