package ntriples

import "bytes"

// CountLines returns the number of lines in a chunk, as the parser counts
// them: LF, CRLF and CR each end one, and the last needs no line end.
func CountLines(chunk []byte) int64 {
	if len(chunk) == 0 {
		return 0
	}
	// Whatever the last byte is, it closes one line.
	body := chunk[:len(chunk)-1]
	lines := 1 + int64(bytes.Count(body, []byte{'\n'}))
	for pos := 0; ; {
		offset := bytes.IndexByte(body[pos:], '\r')
		if offset < 0 {
			return lines
		}
		pos += offset + 1
		if chunk[pos] != '\n' {
			lines++
		}
	}
}

func (p *Parser) atLineEnd() bool {
	return p.pos == len(p.text) || p.text[p.pos] == '\n' || p.text[p.pos] == '\r'
}

func (p *Parser) skipToLineEnd() {
	for !p.atLineEnd() {
		p.pos++
	}
}

// nextLine moves past what is left of the current line.
func (p *Parser) nextLine() {
	p.skipToLineEnd()
	p.accept("\r")
	p.accept("\n")
	p.line++
	p.lineStart = p.pos
}
