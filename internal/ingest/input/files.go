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
	Name string // as messages show it
	// Parsing is how to parse its chunks. It is set by the time of the first.
	Parsing ntriples.Options
	// Read and skipped count its statements.
	Read    atomic.Int64
	skipped atomic.Int64

	number int
	path   string
	place  string // its name or, within a folder, its path there
}

// base returns the IRI that the file's relative ones resolve against by default.
func (f *File) base() string {
	return (&url.URL{Scheme: "file", Path: "/" + filepath.ToSlash(f.place)}).String()
}

// A listing is the files that some paths stand for.
type listing struct {
	files      []*File
	bytes      int64
	unsized    bool // some file's size is not known
	passedOver int64
	format     Format
}

func (l *listing) add(path string) error {
	if path == StandardInput {
		l.files, l.unsized = append(l.files, &File{Name: "standard input", number: len(l.files), path: path, place: "stdin"}), true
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
	before := len(l.files)
	if err := l.addFolder(path, "", []fs.FileInfo{info}); err != nil {
		return err
	}
	if len(l.files) == before {
		return fmt.Errorf("%s: no file in this folder has an RDF suffix such as .nt, .nq, .ttl, .trig or .rdf; name the files themselves", path)
	}
	return nil
}

func (l *listing) addFile(path, place string, info fs.FileInfo) {
	l.files = append(l.files, &File{Name: path, number: len(l.files), path: path, place: place})
	l.bytes, l.unsized = l.bytes+info.Size(), l.unsized || !info.Mode().IsRegular()
}

// addFolder follows links, but not back into one of the folders that it is within.
func (l *listing) addFolder(dir, place string, within []fs.FileInfo) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path, wanted := filepath.Join(dir, entry.Name()), l.wants(entry.Name())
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
			l.passedOver++
		}
	}
	return nil
}

func (l *listing) wants(name string) bool {
	named := formatsBySuffix[suffix(name)]
	if l.format == Patch || named == Patch {
		return named == l.format
	}
	// macOS leaves a ._ file of attributes beside each file on other file systems.
	return !strings.HasPrefix(name, "._") && (named != "" || l.format == Edges && isTable(name))
}
