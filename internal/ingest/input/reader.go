// Package input turns the user's files into chunks of whole lines.
package input

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/internal/ingest/decompress"
	"github.com/rdfsum/rdfsum/internal/job"
)

// StandardInput is the path that stands for Options.Stdin.
const StandardInput = "-"

// Options say how inputs are read.
type Options struct {
	Stdin            io.Reader
	SharedBlankNodes bool
	// LongestTerm is the limit on one term in bytes.
	LongestTerm int
	// DecoderMemory is what a decompressor may hold, and MemoryFor the whole
	// budget that would give it some other amount.
	DecoderMemory int
	MemoryFor     func(decoderMemory int64) int64
}

// A File is one input.
type File struct {
	Name        string // as messages show it
	BlankPrefix string // scopes its blank nodes
	path        string
}

// A Reader reads the inputs one after another. It must be closed.
type Reader struct {
	// MakeRoom is called before the reader comes to hold more memory than ever before, with the new total.
	MakeRoom                  func(bytes int)
	decoderMemory, lineMemory int

	options Options
	meter   *job.Meter
	stage   *job.Stage
	files   []*File

	file    *File // the one that is open, if any
	closers []io.Closer
	lines   chunker
}

// Open checks that the inputs exist, so that a wrong path fails before any work is done.
func Open(meter *job.Meter, paths []string, options Options) (*Reader, error) {
	r := &Reader{options: options, meter: meter}
	var total int64
	sized := true
	for number, path := range paths {
		file := &File{Name: path, path: path}
		if len(paths) > 1 && !options.SharedBlankNodes {
			file.BlankPrefix = fmt.Sprintf("f%d_", number+1)
		}
		r.files = append(r.files, file)
		if path == StandardInput {
			file.Name, sized = "standard input", false
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; check the path of the input", path, errors.Unwrap(err))
		}
		total += info.Size()
		sized = sized && info.Mode().IsRegular()
	}
	if !sized {
		total = 0
	}
	r.stage = meter.Begin("reading", "bytes", total)
	return r, nil
}

// Next returns the next chunk, or io.EOF after the last. The chunk lies in
// buffer unless it is a long one.
func (r *Reader) Next(buffer []byte) (Chunk, error) {
	for {
		if r.file == nil {
			if len(r.files) == 0 {
				return Chunk{}, io.EOF
			}
			r.file, r.files = r.files[0], r.files[1:]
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

func (r *Reader) openFile() error {
	source := r.options.Stdin
	if r.file.path != StandardInput {
		file, err := os.Open(r.file.path)
		if err != nil {
			return errors.Unwrap(err)
		}
		source, r.closers = file, append(r.closers, file)
	}
	content, err := decompress.NewReader(metered{source, r}, r.claimForDecoder)
	if err != nil {
		return err
	}
	r.closers = append(r.closers, content)
	r.lines.reset(content, r.options.LongestTerm, r.claimForLongLine)
	return nil
}

func (r *Reader) claimForDecoder(bytes int64) bool {
	if bytes > int64(r.options.DecoderMemory) {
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
	r.lineMemory = 4*r.options.LongestTerm + 2*LineSlack
	r.MakeRoom(r.decoderMemory + r.lineMemory)
}

func (r *Reader) explain(err error) error {
	var window *decompress.WindowError
	var long *longLineError
	switch {
	case errors.As(err, &window):
		const mebibyte = 1 << 20
		return fmt.Errorf("%s: its compression window needs %s; run with --memory %dMiB or more", r.file.Name,
			humanize.IBytes(uint64(window.Needed)), (r.options.MemoryFor(window.Needed)+mebibyte-1)/mebibyte)
	case errors.As(err, &long):
		return fmt.Errorf("%s:%w", r.file.Name, err)
	}
	return fmt.Errorf("%s: %w", r.file.Name, err)
}

// Close closes the file that is being read.
func (r *Reader) Close() {
	for _, closer := range r.closers {
		_ = closer.Close() // only read from
	}
	r.file, r.closers = nil, r.closers[:0]
	r.lines.long.Free()
}

type metered struct {
	source io.Reader
	reader *Reader
}

func (m metered) Read(data []byte) (int, error) {
	n, err := m.source.Read(data)
	m.reader.meter.BytesRead.Add(int64(n))
	m.reader.stage.Done.Add(int64(n))
	return n, err
}
