// Package input turns the user's files, in any syntax, into chunks of whole lines of N-Triples or N-Quads.
//
// A file's bytes (open.go) are decompressed and decoded to UTF-8 (encoding.go), and their start tells
// the syntax (syntaxes.go, detect.go). A syntax that cannot be cut at line ends is rewritten as
// N-Triples (transcode.go). The lines are cut into chunks (chunk.go), which workers parse in parallel.
//
// The package is not API: it may change in any release.
package input

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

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
	// GraphsUnder, if set, returns the Graphs once the inputs have declared these prefixes.
	GraphsUnder func(declared []prefix.Binding) syntax.Graphs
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
	// Budget has the size of that total. It pays for the decoder's window, a long line and that line's terms.
	Budget *memory.Budget
	// Interrupt makes a Next that waits for a stream fail. Any goroutine may call it.
	Interrupt func()
	Problems  Problems
	// PassedOver counts the files in folders that have no RDF suffix.
	PassedOver int64
	// Prefixes are those that the inputs have declared so far.
	Prefixes []prefix.Binding

	options                   Options
	job                       *job.Job
	stage                     *job.Stage
	files                     []*File
	several                   bool // whether blank nodes have more than one file to come from
	interrupted               chan struct{}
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
	if slices.ContainsFunc(found.Files, func(file *File) bool { return file.stream }) {
		found.bytes = 0
	}
	r := newReader(j, found.Files, options)
	r.PassedOver, r.several = found.PassedOver, len(found.Files) > 1
	r.stage = j.Meter.Begin("reading", "bytes", found.bytes)
	return r, nil
}

func newReader(j *job.Job, files []*File, options Options) *Reader {
	interrupted, budget := make(chan struct{}), j.Budget.Take(0)
	r := &Reader{
		Budget: budget, lines: chunker{budget: budget},
		Interrupt: sync.OnceFunc(func() { close(interrupted) }), interrupted: interrupted,
		MakeRoom: func(int) {}, Problems: Problems{skipInvalid: options.SkipInvalid, rejected: options.Rejected},
		options: options, job: j, files: files,
	}
	budget.OnRelease(r.closeFile)
	return r
}

// Next returns the next chunk, which lies in buffer unless it is a long one.
// After the last, and with an error, ok is false.
func (r *Reader) Next(buffer []byte) (chunk Chunk, ok bool, err error) {
	for r.file != nil || r.opened < len(r.files) {
		if r.file == nil {
			if err := r.openNext(); err != nil {
				return Chunk{}, false, r.explain(err)
			}
		}
		if chunk, err = r.lines.next(buffer); err != nil {
			return Chunk{}, false, r.explain(err)
		}
		if len(chunk.Text) > 0 {
			chunk.File = r.file
			return chunk, true, nil
		}
		r.closeFile()
	}
	return Chunk{}, false, nil
}

// Each gives visit one chunk after another, up to the first error.
func (r *Reader) Each(buffer []byte, visit func(Chunk) error) error {
	for {
		chunk, ok, err := r.Next(buffer)
		if !ok {
			return err
		}
		if err := visit(chunk); err != nil {
			return err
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
		r.claim()
	}
	return true
}

// claimForLongLine makes room for the longest line and one term's canonical form.
func (r *Reader) claimForLongLine() {
	if r.lineMemory == 0 {
		r.lineMemory = 4*r.options.LongestTerm + 2*LineSlack
		r.claim()
	}
}

func (r *Reader) claim() {
	r.MakeRoom(r.decoderMemory + r.lineMemory)
	r.Budget.Resize(r.decoderMemory + r.lineMemory)
}

func (r *Reader) explain(err error) error {
	if failure, ok := errors.AsType[sourceError](err); ok {
		return fmt.Errorf("%s: %w", r.file.Name, failure.error)
	}
	if window, ok := errors.AsType[*decompress.WindowError](err); ok {
		budget := r.options.BudgetFor((window.Needed/decoderNumerator + 1) * decoderDenominator)
		return fmt.Errorf("%s: decompressing it needs %s; run with --memory %dMiB or more",
			r.file.Name, humanize.IBytes(uint64(window.Needed)), (budget+memory.MiB-1)/memory.MiB)
	}
	return Locate(r.file, err)
}

// Close closes the file that is being read, and gives back the reader's memory. It may be called again.
func (r *Reader) Close() { r.Budget.Release() }

func (r *Reader) closeFile() {
	for _, closer := range slices.Backward(r.closers) {
		_ = closer.Close() // only read from
	}
	r.file, r.closers = nil, r.closers[:0]
	r.lines.long.Free()
}
