package ingest

import (
	"cmp"

	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

// LoadPatches is LoadChanges for RDF Patch files. The table has their rows in
// order, but for those of aborted transactions.
func LoadPatches(tx *tables.Tx, graph *tables.Graph, paths []string, options input.Options) (rows.Table, Counts) {
	j := tx.Job()
	options.SharedBlankNodes, options.Format = true, input.Patch
	reader, err := input.Open(j, paths, options)
	if j.Fail(err); err != nil {
		return rows.Table{}, Counts{}
	}
	defer reader.Close()
	terms := extsort.NewTexts(j, 0, 1)
	defer terms.Close()

	// One batcher keeps the order. It leaves room for whatever the reader may claim.
	all := newBatches(j.Memory / 16)
	p := &patchReader{
		batcher: newBatcher(j, all, terms.Lane(0)), longestTerm: options.LongestTerm,
		changes: rows.NewWriter(j.Scratch(), 1), aborted: rows.NewWriter(j.Scratch(), 2),
	}
	defer p.batcher.free()
	j.Fail(p.readAll(j, reader))
	p.batcher.endBatch()
	p.batcher.free()

	changes, aborted := p.changes.Finish().Cursor(), p.aborted.Finish().Cursor()
	var row uint64
	return resolve(tx, graph, terms, all, func() (uint64, bool) {
		for aborted.Peek() != nil && aborted.Peek()[1] <= row {
			aborted.Next()
		}
		made := aborted.Peek() == nil || row < aborted.Peek()[0]
		row++
		return changes.Next()[0], made
	}), countsOf(reader, int64(p.rows))
}

type patchReader struct {
	batcher     *batcher
	longestTerm int
	parser      ntriples.Parser
	// changes has the change of each A and D row, and aborted the (first, end) of those not to be made.
	changes, aborted *rows.Writer
	rows             uint64

	file        *input.File
	transaction uint64 // its first row
	unfinished  error  // the error if the open transaction never ends; nil outside one
}

func (p *patchReader) readAll(j *job.Job, reader *input.Reader) error {
	buffer := make([]byte, min(max(j.Memory/64, smallestChunk), largestChunk))
	scratch := memory.Allocate[byte](p.longestTerm + input.LineSlack)
	defer scratch.Free()
	err := reader.Each(buffer, func(chunk input.Chunk) error {
		if chunk.File != p.file && p.unfinished != nil {
			return p.unfinished
		}
		p.file = chunk.File
		p.parser.Reset(chunk.Text, scratch.Items, chunk.FirstLine, p.file.Parsing)
		return input.Locate(p.file, p.readRows())
	})
	return cmp.Or(err, p.unfinished)
}

func (p *patchReader) readRows() error {
	var triple [1]ntriples.Triple
	for {
		operation, err := p.parser.PatchRow(&triple[0])
		if err != nil {
			return err
		}
		switch operation {
		case ntriples.EndOfChunk:
			return nil
		case ntriples.Add:
			p.add(triple[:], tables.Added)
		case ntriples.Delete:
			p.add(triple[:], tables.Deleted)
		case ntriples.Begin:
			if p.unfinished != nil {
				return p.parser.RowError("a transaction starts inside another; end that one with TC or TA")
			}
			p.transaction, p.unfinished = p.rows, input.Locate(p.file, p.parser.RowError("this transaction has no TC or TA; the patch may be truncated"))
		case ntriples.Commit, ntriples.Abort:
			if p.unfinished == nil {
				return p.parser.RowError("no transaction is open; start one with TX")
			}
			p.unfinished = nil
			if operation == ntriples.Abort {
				p.aborted.Add(p.transaction, p.rows)
			}
		}
	}
}

func (p *patchReader) add(triple []ntriples.Triple, change uint64) {
	p.batcher.add(triple)
	p.changes.Add(change)
	p.rows++
}
