// Package engine is the life of an open store: its lock, its resources, and running an operation in a job
// and a transaction. The API's Store is this package's with other methods, so a test can convert one
// and give it a file system, a budget or a policy that no user can.
package engine

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// ErrClosed is the error of whatever is asked of a closed store.
var ErrClosed = errors.New("the store has been closed; open it again")

// A Store is an open store. Its fields stay unexported, or they would be part of the API.
type Store struct {
	tables    *tables.Store
	config    Config
	limits    job.Limits
	policy    kbisim.Policy
	meter     job.Meter
	temporary bool

	// turn is full while an operation uses tables, and from Close on.
	turn chan struct{}
	// contents is what tables held when the last operation ended, for those who do not wait for a turn.
	contents atomic.Pointer[contents]

	closed                chan struct{}
	closeOnce, unlockOnce sync.Once
}

type contents struct {
	manifest tables.Manifest
	err      error
}

// Open opens a store that holds a graph.
func Open(fs vfs.FS, dir string, config Config) (*Store, error) {
	return open(fs, dir, config, tables.Open)
}

// Create opens a store that is to get a new graph.
func Create(fs vfs.FS, dir string, config Config) (*Store, error) {
	return open(fs, dir, config, tables.Create)
}

func open(fs vfs.FS, dir string, config Config, openTables func(vfs.FS, string) (*tables.Store, error)) (*Store, error) {
	config, err := config.WithDefaults()
	if err != nil {
		return nil, err
	}
	store, err := openTables(fs, dir)
	if err != nil {
		return nil, err
	}
	s := &Store{
		tables: store, config: config, limits: config.limits(fs, dir), policy: kbisim.DefaultPolicy,
		turn: make(chan struct{}, 1), closed: make(chan struct{}),
	}
	s.publishContents()
	return s, nil
}

func (s *Store) publishContents() {
	manifest, err := s.tables.Manifest()
	s.contents.Store(&contents{manifest, err})
}

// Close turns away the operations that have not begun, waits for the one that has, and unlocks the store.
func (s *Store) Close() error {
	err := s.errClosed()
	s.closeOnce.Do(func() {
		close(s.closed)
		s.turn <- struct{}{}
		err = s.Abandon()
	})
	return err
}

func (s *Store) errClosed() error { return fmt.Errorf("%s: %w", s.Dir(), ErrClosed) }

// Abandon unlocks the store, and removes a temporary one, without waiting for an operation.
// It is for a process that has to end while one is stuck. Only the first call does anything.
func (s *Store) Abandon() (err error) {
	s.unlockOnce.Do(func() {
		// Once it is unlocked the folder may be someone else's, but Windows removes no open file.
		stays := s.temporary && os.RemoveAll(s.Dir()) != nil
		if err = s.tables.Close(); stays {
			err = errors.Join(err, os.RemoveAll(s.Dir()))
		}
	})
	return err
}

// Dir returns the store's folder.
func (s *Store) Dir() string { return s.tables.Dir() }

// Config returns the store's config, with its defaults.
func (s *Store) Config() Config { return s.config }

// Manifest returns what the store held when the last operation ended.
func (s *Store) Manifest() (tables.Manifest, error) {
	last := s.contents.Load()
	return last.manifest, last.err
}

// Meter returns the meter that all of the store's operations report to.
func (s *Store) Meter() *job.Meter { return &s.meter }

// Limits returns what each operation may use. It may be changed between operations.
func (s *Store) Limits() *job.Limits { return &s.limits }

// Policy says when an update maintains levels and when it rebuilds them.
func (s *Store) Policy() kbisim.Policy { return s.policy }

// SetPolicy changes the policy between operations.
func (s *Store) SetPolicy(policy kbisim.Policy) { s.policy = policy }

// CreateTemporary makes a store that Close removes, in Config.TempDir or else
// the system's temporary folder.
func CreateTemporary(config Config) (*Store, error) {
	parent := cmp.Or(config.TempDir, os.TempDir())
	removeAbandonedStores(parent)
	dir, err := os.MkdirTemp(parent, temporaryPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary store: %w; name a writable folder with --temp-dir", err)
	}
	store, err := Create(vfs.Default, dir, config)
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	store.temporary = true
	return store, nil
}

const temporaryPrefix = "rdfsum-store-"

// removeAbandonedStores clears away the temporary stores of killed processes.
func removeAbandonedStores(parent string) {
	entries, _ := os.ReadDir(parent) // making the new store reports a bad folder
	for _, entry := range entries {
		if !entry.IsDir() || !temporaryName.MatchString(entry.Name()) {
			continue
		}
		tables.RemoveIfAbandoned(vfs.Default, filepath.Join(parent, entry.Name()))
	}
}

var temporaryName = regexp.MustCompile(`^` + temporaryPrefix + `[0-9]+$`)
