package input

import (
	"errors"

	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/ingest/syntax"
)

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
