package input

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/rdfsum/rdfsum/internal/ingest/ntriples"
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
	// packed tells that the file's bytes are not its text: it is compressed, or UTF-16.
	packed bool
}

// base returns the IRI that the file's relative ones resolve against by default.
func (f *File) base() string {
	return (&url.URL{Scheme: "file", Path: "/" + filepath.ToSlash(f.Place)}).String()
}

// A Listing is the files that some paths stand for.
type Listing struct {
	Files      []*File
	bytes      int64
	unsized    bool // some file's size is not known
	PassedOver int64
	format     Format
}

// List finds the files, in the order in which they are read.
func List(paths []string, format Format) (*Listing, error) {
	l := &Listing{format: format}
	for _, path := range paths {
		if err := l.add(path); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *Listing) add(path string) error {
	if path == StandardInput {
		l.Files, l.unsized = append(l.Files, &File{Name: "standard input", number: len(l.Files), path: path, Place: "stdin"}), true
		return nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("%s: %w; check the path of the input", path, errors.Unwrap(err))
	}
	if !info.IsDir() {
		l.addFile(path, filepath.Base(path), info)
		return nil
	}
	before := len(l.Files)
	if err := l.addFolder(path, "", []fs.FileInfo{info}); err != nil {
		return err
	}
	if len(l.Files) == before {
		return fmt.Errorf("%s: no file in this folder has an RDF suffix such as .nt, .nq, .ttl, .trig or .rdf; name the files themselves", path)
	}
	return nil
}

func (l *Listing) addFile(path, place string, info fs.FileInfo) {
	l.Files = append(l.Files, &File{Name: path, number: len(l.Files), path: path, Place: place})
	l.bytes, l.unsized = l.bytes+info.Size(), l.unsized || !info.Mode().IsRegular()
}

// addFolder follows links, but not back into one of the folders that it is within.
func (l *Listing) addFolder(dir, place string, within []fs.FileInfo) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path, wanted := filepath.Join(dir, entry.Name()), l.format.Wants(entry.Name())
		info, err := os.Stat(path)
		switch {
		case err != nil && wanted:
			return err
		case err == nil && info.IsDir():
			if slices.ContainsFunc(within, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
				continue
			}
			if err := l.addFolder(path, filepath.Join(place, entry.Name()), append(within, info)); err != nil {
				return err
			}
		case wanted:
			l.addFile(path, filepath.Join(place, entry.Name()), info)
		default:
			l.PassedOver++
		}
	}
	return nil
}

// Wants reports whether a file in a folder is read when this format is asked for, or none is.
func (f Format) Wants(name string) bool {
	named := formatsBySuffix[suffix(name)]
	if f == Patch || named == Patch {
		return named == f
	}
	// macOS leaves a ._ file of attributes beside each file on other file systems.
	return !strings.HasPrefix(name, "._") && (named != "" || f == Edges && isTable(name))
}
