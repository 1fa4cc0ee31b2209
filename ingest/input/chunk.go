package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// LineSlack is how much longer than its longest terms a line may be.
const LineSlack = memory.MiB

// A Chunk is some whole lines of a file.
type Chunk struct {
	File      *File
	Text      []byte
	FirstLine int64
	// Long marks a chunk that starts with a line longer than the caller's buffer.
	// Its text is valid only until the next chunk is read.
	Long bool
}

// A chunker cuts a stream at line ends.
type chunker struct {
	budget      *memory.Budget
	source      io.Reader
	longestTerm int
	beforeLong  func()
	line        int64
	carried     []byte // the start of a line, read with the chunk before
	ended       bool
	long        memory.Buffer[byte]
}

func (c *chunker) reset(source io.Reader, longestTerm int, beforeLong func()) {
	*c = chunker{budget: c.budget, source: source, longestTerm: longestTerm, beforeLong: beforeLong, line: 1, carried: c.carried[:0]}
}

// next returns a chunk with no text at the end of the source.
func (c *chunker) next(buffer []byte) (Chunk, error) {
	c.long.Free()
	text, err := c.fill(append(buffer[:0], c.carried...), len(buffer))
	end := c.wholeLines(text, 0)
	for err == nil && end == 0 && !c.ended {
		if len(text) > 3*c.longestTerm+LineSlack {
			return Chunk{}, c.tooLong()
		}
		if c.long.Items == nil {
			c.beforeLong()
			c.long = memory.Allocate[byte](c.budget, max(3*c.longestTerm+LineSlack, len(text))+len(buffer))
			text = append(c.long.Items[:0], text...)
		}
		searched := len(text) - 1
		text, err = c.fill(text, len(text)+len(buffer))
		end = c.wholeLines(text, searched)
	}
	if err != nil {
		return Chunk{}, err
	}
	c.carried = append(c.carried[:0], text[end:]...)
	chunk := Chunk{Text: text[:end], FirstLine: c.line, Long: c.long.Items != nil}
	c.line += ntriples.CountLines(chunk.Text)
	return chunk, nil
}

func (c *chunker) tooLong() error {
	return &syntax.Error{Line: c.line, Column: 1, Cause: fmt.Sprintf(
		"line is longer than three terms may be (%s each: an eighth of --memory, at most 256 MiB)", humanize.IBytes(uint64(c.longestTerm)))}
}

// fill reads until text has the given length or the source ends.
func (c *chunker) fill(text []byte, length int) ([]byte, error) {
	for len(text) < length && !c.ended {
		n, err := c.source.Read(text[len(text):length])
		text = text[:len(text)+n]
		if c.ended = err == io.EOF; err != nil && !c.ended {
			return nil, err
		}
	}
	return text, nil
}

// wholeLines returns the length of the whole lines in text, which has no line
// end before from. A CR at the very end may yet be followed by its LF.
func (c *chunker) wholeLines(text []byte, from int) int {
	if c.ended || len(text) == 0 {
		return len(text)
	}
	if end := bytes.LastIndexByte(text[from:], '\n'); end >= 0 {
		return from + end + 1
	}
	if end := bytes.LastIndexByte(text[from:len(text)-1], '\r'); end >= 0 {
		return from + end + 1
	}
	return 0
}

// A ChunkParser parses one chunk after another. The zero ChunkParser is ready for use.
type ChunkParser struct {
	Read int64 // statements so far

	parser  ntriples.Parser
	triples [128]ntriples.Triple
}

// Parse gives a chunk's triples to visit, which must not keep them, and its bad lines to problems.
func (p *ChunkParser) Parse(chunk Chunk, scratch []byte, problems *Problems, visit func([]ntriples.Triple)) error {
	p.parser.Reset(chunk.Text, scratch, chunk.FirstLine, chunk.File.Parsing)
	before := p.Read
	defer func() { chunk.File.Read.Add(p.Read - before) }()
	for {
		n, err := p.parser.Parse(p.triples[:])
		if n > 0 {
			p.Read += int64(n)
			visit(p.triples[:n])
		} else if err == nil {
			return nil
		}
		if bad, ok := errors.AsType[*syntax.Error](err); ok {
			err = problems.Reject(chunk.File, bad, p.parser.Rejected())
		}
		if err != nil {
			return Locate(chunk.File, err)
		}
	}
}
