// Package tables is the store: a folder of immutable files and a manifest that lists them.
//
// A change writes new files, syncs them, and renames a new manifest into place.
// That rename is the only commit point. Files that the manifest does not list are
// leftovers and are swept away. A lock file keeps out a second command, and marks
// the folder as a store before it has a manifest.
//
// The package reads and writes what the files hold: the two edge tables, the kinds
// of nodes and the kept levels, each with the patches that updates lay over it. A
// View is the graph as a model sees it, and joins its edges with a level.
//
// It is a stage of rdfsum and no API: its entry points take a job, which no other program can make.
package tables

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
)

const (
	lockName        = "rdfsum.lock"
	manifestName    = "manifest"
	newManifestName = "manifest.new"
)

var dataFileName = regexp.MustCompile(`^([0-9]{6,18})\.(rows|sst)$`)

// Errors of Open and Create.
var (
	ErrNoStore = errors.New("there is no store here; run ingest first, or name the store with --store")
	ErrInUse   = errors.New("the store is in use by another rdfsum command; try again when it has finished")
)

// A Store is an open, locked store. One goroutine uses it at a time.
type Store struct {
	fs       vfs.FS
	dir      string
	lock     io.Closer
	created  bool
	readOnly bool
	manifest Manifest
	unusable error // why manifest is not valid
	lastFile atomic.Uint64
}

// Open opens a store that holds a graph. One in a read-only folder can be read, but fails to commit.
func Open(fileSystem vfs.FS, dir string) (*Store, error) {
	names, err := fileSystem.List(dir)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(names) == 0 {
		return nil, fmt.Errorf("%s: %w", dir, ErrNoStore)
	}
	s := &Store{fs: fileSystem, dir: dir}
	if err == nil && !s.isStore(names) {
		return nil, fmt.Errorf("%s: the folder is not an rdfsum store; give --store the folder that ingest made, or run ingest to make one", dir)
	}
	s.readOnly = err == nil && IsReadOnly(fileSystem, dir)
	if err := s.open(); err != nil {
		return nil, err
	}
	if _, err := s.Manifest(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Create opens a store that is to get a new graph. It may be missing, empty or damaged.
func Create(fileSystem vfs.FS, dir string) (*Store, error) {
	s := &Store{fs: fileSystem, dir: dir}
	if err := s.open(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Store) open() error {
	if err := s.claimFolder(); err != nil {
		return err
	}
	s.manifest, s.unusable = s.readManifest()
	if s.unusable != nil && !errors.Is(s.unusable, ErrNoStore) && !errors.Is(s.unusable, job.ErrDamaged) {
		return errors.Join(s.unusable, s.lock.Close())
	}
	if err := s.sweep(); err != nil {
		return errors.Join(err, s.lock.Close())
	}
	return nil
}

func (s *Store) claimFolder() error {
	names, err := s.fs.List(s.dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		s.created = true
		if err = job.ExplainFullDisk(s.fs.MkdirAll(s.dir, 0o777), s.dir); err == nil {
			err = s.syncFolder(filepath.Dir(filepath.Clean(s.dir)))
		}
		if err != nil {
			return fmt.Errorf("%s: cannot create the store: %w; choose another place with --store", s.dir, job.Cause(err))
		}
	case errors.Is(err, fs.ErrPermission):
		return job.ExplainUnreadable(err, s.dir)
	case err != nil:
		return fmt.Errorf("%s: cannot open the store: %w; --store must name a folder, which ingest fills from a dump", s.dir, job.Cause(err))
	case len(names) > 0 && !s.isStore(names):
		return fmt.Errorf("%s: the folder is not empty and is not an rdfsum store; name a new or empty one with --store", s.dir)
	}
	if err := s.takeLock(); err != nil {
		return err
	}
	// Data files that outlast the lock file in a power cut would make the folder look foreign.
	if !slices.Contains(names, manifestName) && !s.readOnly {
		if err := s.syncFolder(s.dir); err != nil {
			return errors.Join(err, s.lock.Close())
		}
	}
	return nil
}

// IsStore reports whether a folder on disk is a store, even a damaged one.
func IsStore(dir string) bool {
	s := &Store{fs: vfs.Default, dir: dir}
	_, err := s.fs.Stat(s.path(lockName))
	return err == nil || s.hasManifest()
}

func (s *Store) isStore(names []string) bool {
	return slices.Contains(names, lockName) || s.hasManifest()
}

// hasManifest recognises a store that was copied without its empty lock file.
func (s *Store) hasManifest() bool {
	// Someone else's file of that name may be huge, or a pipe.
	const largest = 256 << 20
	if info, err := s.fs.Stat(s.path(manifestName)); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
		return false
	}
	_, err := s.readManifest()
	return err == nil
}

func (s *Store) path(name string) string { return filepath.Join(s.dir, name) }

// Dir returns the store's folder.
func (s *Store) Dir() string { return s.dir }

// Manifest returns what the store holds.
func (s *Store) Manifest() (Manifest, error) { return s.manifest, s.unusable }

func (s *Store) readManifest() (Manifest, error) {
	file, err := s.fs.Open(s.path(manifestName))
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, fmt.Errorf("%s: %w", s.dir, ErrNoStore)
	} else if err != nil {
		return Manifest{}, job.ExplainUnreadable(err, s.path(manifestName))
	}
	text, err := io.ReadAll(file)
	if err = errors.Join(err, file.Close()); err != nil {
		return Manifest{}, err
	}
	manifest, err := decodeManifest(text)
	if err != nil {
		err = fmt.Errorf("%s: %w", s.path(manifestName), err)
	}
	return manifest, err
}

func (s *Store) syncFolder(dir string) error {
	folder, err := s.fs.OpenDir(dir)
	if err != nil {
		return err
	}
	return job.ExplainFullDisk(errors.Join(folder.Sync(), folder.Close()), dir)
}

// sweep removes the leftovers. While the manifest is damaged it cannot tell which they are.
func (s *Store) sweep() error {
	if s.readOnly {
		return nil
	}
	names, err := s.fs.List(s.dir)
	if err != nil {
		return err
	}
	listed := s.manifest.Files()
	var leftovers []string
	for _, name := range names {
		if match := dataFileName.FindStringSubmatch(name); match != nil {
			number, _ := strconv.ParseUint(match[1], 10, 64)
			s.lastFile.Store(max(s.lastFile.Load(), number))
			if _, kept := listed[name]; !kept && !errors.Is(s.unusable, job.ErrDamaged) {
				leftovers = append(leftovers, name)
			}
		} else if name == newManifestName || strings.HasPrefix(name, job.ScratchPrefix) {
			leftovers = append(leftovers, name)
		}
	}
	if len(leftovers) == 0 {
		return nil
	}
	// The manifest that disowns these files must be on disk before they go.
	if err := s.syncFolder(s.dir); err != nil {
		return err
	}
	for _, name := range leftovers {
		err = errors.Join(err, s.fs.Remove(s.path(name)))
	}
	return err
}

// Close unlocks the store. One that never got a graph is removed again.
func (s *Store) Close() error {
	err := s.lock.Close()
	if s.created && errors.Is(s.unusable, ErrNoStore) {
		// What cannot be removed is an empty store, which does no harm.
		if names, _ := s.fs.List(s.dir); len(names) == 1 && s.fs.Remove(s.path(lockName)) == nil {
			_ = s.fs.Remove(s.dir)
		}
	}
	return err
}

// RemoveIfAbandoned removes a temporary store that nobody has open. A new and
// empty one may be unlocked only because its owner is making it.
func RemoveIfAbandoned(fileSystem vfs.FS, dir string) {
	names, err := fileSystem.List(dir)
	if err != nil || !slices.Contains(names, lockName) {
		return
	}
	info, err := fileSystem.Stat(filepath.Join(dir, lockName))
	if err != nil || len(names) == 1 && time.Since(info.ModTime()) < time.Minute {
		return
	}
	if held, err := lock(fileSystem, dir); err == nil && held.Close() == nil {
		_ = fileSystem.RemoveAll(dir) // the next run tries again
	}
}
