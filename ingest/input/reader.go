// Package input turns the user's files, in any syntax, into chunks of whole lines of N-Triples or N-Quads.
package input

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/ingest/internal/decompress"
	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// StandardInput is the path that stands for Options.Stdin.
const StandardInput = "-"

// A decompressor may take this share of the job's memory: enough for a window of a quarter of the budget.
const decoderNumerator, decoderDenominator = 3, 10

// Options say how inputs are read.
type Options struct {
	Stdin            io.Reader
	Format           Format // empty to let name and content decide
	Base             string // empty for each file's own
	Graphs           syntax.Graphs
	SharedBlankNodes bool
	// Salt keeps the labels of unnamed blank nodes apart from those of earlier runs.
	Salt                uint64
	Strict, SkipInvalid bool
	// Rejected, if set, gets each skipped line, one at a time.
	Rejected func(p Problem, line []byte) error
	// LongestTerm is the limit on one term in bytes.
	LongestTerm int
	// BudgetFor returns the user's budget that would give a job that much memory.
	BudgetFor func(jobMemory int64) int64
}

// LongestTermIn returns the limit on one term under a memory budget.
func LongestTermIn(budget int64) int { return int(min(budget/8, 256*memory.MiB)) }

// A Reader reads the inputs one after another. It must be closed.
type Reader struct {
	// MakeRoom is called before the reader comes to hold more memory than ever before, with the new total.
	MakeRoom func(bytes int)
	Problems Problems
	// PassedOver counts the files in folders that have no RDF suffix.
	PassedOver int64
	// Prefixes are those that the inputs have declared so far.
	Prefixes []prefix.Binding

	options                   Options
	job                       *job.Job
	stage                     *job.Stage
	files                     []*File
	several                   bool // whether blank nodes have more than one file to come from
	opened                    int
	decoderMemory, lineMemory int

	file    *File // the one that is open, if any
	closers []io.Closer
	head    [headSize]byte
	lines   chunker
}

// Open lists the inputs, so that a wrong path fails before any work is done.
func Open(j *job.Job, paths []string, options Options) (*Reader, error) {
	found, err := List(paths, options.Format)
	if err != nil {
		return nil, err
	}
	if found.unsized {
		found.bytes = 0
	}
	r := newReader(j, found.Files, options)
	r.PassedOver, r.several = found.PassedOver, len(found.Files) > 1
	r.stage = j.Meter.Begin("reading", "bytes", found.bytes)
	return r, nil
}

func newReader(j *job.Job, files []*File, options Options) *Reader {
	return &Reader{
		MakeRoom: func(int) {}, Problems: Problems{skipInvalid: options.SkipInvalid, rejected: options.Rejected},
		options: options, job: j, files: files,
	}
}

// Next returns the next chunk, or io.EOF after the last. The chunk lies in
// buffer unless it is a long one.
func (r *Reader) Next(buffer []byte) (Chunk, error) {
	for {
		if r.file == nil {
			if r.opened == len(r.files) {
				return Chunk{}, io.EOF
			}
			r.file = r.files[r.opened]
			r.opened++
			if err := r.openFile(); err != nil {
				return Chunk{}, r.explain(err)
			}
		}
		chunk, err := r.lines.next(buffer)
		switch {
		case errors.Is(err, io.EOF):
			r.Close()
		case err != nil:
			return Chunk{}, r.explain(err)
		default:
			chunk.File = r.file
			return chunk, nil
		}
	}
}

// CheckFiles refuses a file that had nothing but bad lines. All chunks must have been parsed.
func (r *Reader) CheckFiles() error {
	for _, file := range r.files {
		if err := r.options.AllInvalid(file.Name, file.Read.Load(), file.skipped.Load()); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reader) claimForDecoder(bytes int64) bool {
	if bytes > int64(max(r.job.Memory/decoderDenominator*decoderNumerator, memory.MiB)) {
		return false
	}
	if int(bytes) > r.decoderMemory {
		r.decoderMemory = int(bytes)
		r.MakeRoom(r.decoderMemory + r.lineMemory)
	}
	return true
}

// claimForLongLine makes room for the longest line and one term's respelling.
func (r *Reader) claimForLongLine() {
	if r.lineMemory == 0 {
		r.lineMemory = 4*r.options.LongestTerm + 2*LineSlack
		r.MakeRoom(r.decoderMemory + r.lineMemory)
	}
}

func (r *Reader) explain(err error) error {
	var window *decompress.WindowError
	if errors.As(err, &window) {
		budget := r.options.BudgetFor((window.Needed/decoderNumerator + 1) * decoderDenominator)
		return fmt.Errorf("%s: decompressing it needs %s; run with --memory %dMiB or more",
			r.file.Name, humanize.IBytes(uint64(window.Needed)), (budget+memory.MiB-1)/memory.MiB)
	}
	return Locate(r.file, err)
}

// Close closes the file that is being read.
func (r *Reader) Close() {
	for _, closer := range slices.Backward(r.closers) {
		_ = closer.Close() // only read from
	}
	r.file, r.closers = nil, r.closers[:0]
	r.lines.long.Free()
}

// metered counts what is read, and stops a long parse when the job has ended.
type metered struct {
	source io.Reader
	reader *Reader
}

func (m metered) Read(data []byte) (int, error) {
	if err := m.reader.job.Err(); err != nil {
		return 0, err
	}
	n, err := m.source.Read(data)
	m.reader.job.Meter.BytesRead.Add(int64(n))
	m.reader.stage.Done.Add(int64(n))
	return n, err
}
