// Package edges parses edge lists as SNAP publishes them: lines of SOURCE TARGET
// [LABEL], parted by spaces or tabs, with comments that start with # or %.
package edges

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

// The IRIs that fields become.
const (
	nodePrefix  = "<urn:rdfsum:node:"
	labelPrefix = "<urn:rdfsum:label:"
	unlabeled   = "<urn:rdfsum:edge>"
)

// Parse reads an edge list. A bad line goes to options.Reject.
func Parse(r io.Reader, options syntax.Options, emit syntax.Emit) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, options.LongestTerm)
	lines.Split(splitLines)
	var number int64
	var terms [3][]byte
	for lines.Scan() && lines.Err() == nil {
		number++
		count, cause := parseLine(&terms, lines.Bytes(), number, options.Repaired)
		var err error
		if cause != "" {
			err = options.Reject(&syntax.Error{Line: number, Column: 1, Cause: cause}, lines.Bytes())
		} else if count > 0 {
			err = emit(terms[0], terms[2], terms[1], nil)
		}
		if err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return &syntax.Error{Line: number + 1, Column: 1, Cause: "line is longer than a term may be with this --memory"}
	}
	return lines.Err()
}

// Fields returns the fields of a line, of which a comment has none.
func Fields(fields [][]byte, line []byte) [][]byte {
	for field := range bytes.FieldsFuncSeq(line, func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' || r == '\n' }) {
		if len(fields) == 0 && (field[0] == '#' || field[0] == '%') || len(fields) > 3 {
			break
		}
		fields = append(fields, field)
	}
	return fields
}

// parseLine sets terms to the line's source, target and predicate, or says why it cannot.
func parseLine(terms *[3][]byte, line []byte, number int64, repaired func(syntax.Error)) (count int, cause string) {
	fields := Fields(make([][]byte, 0, 4), line)
	switch {
	case len(fields) == 0:
		return 0, ""
	case len(fields) == 1 || len(fields) > 3:
		return 0, "expected SOURCE TARGET [LABEL]"
	case utf8.Valid(line):
	case repaired == nil:
		return 0, "line is not UTF-8"
	default:
		repaired(syntax.Error{Line: number, Column: 1, Cause: syntax.RepairedEncoding})
	}
	terms[2] = append(terms[2][:0], unlabeled...)
	for i, field := range fields {
		terms[i] = appendName(append(terms[i][:0], [...]string{nodePrefix, nodePrefix, labelPrefix}[i]...), field)
	}
	return len(fields), ""
}

// appendName encodes '%' too, so that different fields stay different IRIs.
func appendName(iri, field []byte) []byte {
	for len(field) > 0 {
		r, size := utf8.DecodeRune(field)
		if r == utf8.RuneError && size == 1 {
			r = syntax.Windows1252(field[0])
		}
		if field = field[size:]; r == '%' {
			iri = append(iri, "%25"...)
		} else {
			iri = syntax.AppendInIRI(iri, r)
		}
	}
	return append(iri, '>')
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case end > 0 && data[end-1] == '\r' && end < len(data) && data[end] == '\n':
		end++
	case !atEOF && (end == 0 || end == len(data) && data[end-1] == '\r'), len(data) == 0:
		return 0, nil, nil
	case end == 0:
		end = len(data)
	}
	return end, data[:end], nil
}
