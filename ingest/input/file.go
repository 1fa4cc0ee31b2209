package input

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"sync/atomic"

	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/ingest/syntax"
)

// A File is one input.
type File struct {
	Name  string // as messages show it
	Place string // its name or, within a folder, its path there
	// Parsing is how to parse its chunks. It is set by the time of the first.
	Parsing ntriples.Options
	// Read and skipped count its statements.
	Read    atomic.Int64
	skipped atomic.Int64

	number int
	path   string
	format Format // once it is open
	// midway marks a part of a plain file that starts after the first line.
	midway bool
	// encoded tells that the file's bytes are not its text: it is compressed, or UTF-16.
	encoded bool
	// stream marks standard input or a pipe, which has no size and may block.
	stream bool
}

// base returns the IRI that the file's relative ones resolve against by default.
func (f *File) base() string {
	return (&url.URL{Scheme: "file", Path: "/" + filepath.ToSlash(f.Place)}).String()
}

// Locate puts a file's name before an error, if there is one.
func Locate(file *File, err error) error {
	if err == nil {
		return nil
	}
	if errors.As(err, new(*syntax.Error)) {
		return fmt.Errorf("%s:%w", file.Name, err)
	}
	return fmt.Errorf("%s: %w", file.Name, err)
}
