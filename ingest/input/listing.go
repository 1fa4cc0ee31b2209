package input

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A Listing is the files that some paths stand for.
type Listing struct {
	Files      []*File
	PassedOver int64 // files in folders that have no RDF suffix

	format Format
	bytes  int64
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
		l.Files = append(l.Files, &File{Name: "standard input", Place: "stdin", number: len(l.Files), path: path, stream: true})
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
	l.Files = append(l.Files, &File{Name: path, Place: place, number: len(l.Files), path: path, stream: !info.Mode().IsRegular()})
	l.bytes += info.Size()
}

// addFolder follows links, but not back into one of the folders that it is within.
func (l *Listing) addFolder(dir, place string, within []fs.FileInfo) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("%s: %w; check the folder's permissions", dir, errors.Unwrap(err))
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
