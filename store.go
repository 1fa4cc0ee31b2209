package rdfsum

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// Errors that callers may want to tell apart with errors.Is.
var (
	// ErrNoStore means that nothing has been ingested into the folder.
	ErrNoStore = tables.ErrNoStore
	// ErrInUse means that another Store, in any process, has the folder open.
	ErrInUse = tables.ErrInUse
	// ErrDamaged means that the store's files are not as they were written.
	ErrDamaged = job.ErrDamaged
)

// A Store is a graph and its levels in a folder, locked until Close.
// Its methods must not be called concurrently.
type Store struct {
	tables    *tables.Store
	config    Config
	limits    job.Limits
	policy    kbisim.Policy
	meter     job.Meter
	temporary bool
}

// Open opens the store in a folder.
func Open(dir string, config Config) (*Store, error) {
	return open(vfs.Default, dir, config, tables.Open)
}

// Create opens the store in a folder for Ingest, making it if need be. It
// refuses a folder that holds anything else.
func Create(dir string, config Config) (*Store, error) {
	return open(vfs.Default, dir, config, tables.Create)
}

// CreateTemporary makes a store that Close removes, in Config.TempDir or else
// the system's temporary folder.
func CreateTemporary(config Config) (*Store, error) {
	parent := cmp.Or(config.TempDir, os.TempDir())
	removeAbandonedStores(parent)
	dir, err := os.MkdirTemp(parent, temporaryPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary store: %w; name a writable folder with --temp-dir", err)
	}
	store, err := Create(dir, config)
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

func open(fs vfs.FS, dir string, config Config, openTables func(vfs.FS, string) (*tables.Store, error)) (*Store, error) {
	config, err := config.withDefaults()
	if err != nil {
		return nil, err
	}
	store, err := openTables(fs, dir)
	if err != nil {
		return nil, err
	}
	return &Store{tables: store, config: config, limits: config.limits(fs, dir), policy: kbisim.DefaultPolicy}, nil
}

// Close unlocks the store.
func (s *Store) Close() error {
	err := s.tables.Close()
	if s.temporary {
		err = errors.Join(err, os.RemoveAll(s.tables.Dir()))
	}
	return err
}

// run does one operation in a transaction.
func (s *Store) run(ctx context.Context, work func(tx *tables.Tx) error) error {
	defer s.config.watchProgress(&s.meter)()
	j := job.New(ctx, s.limits, &s.meter)
	tx := s.tables.Begin(j)
	j.Run(func() { j.Fail(work(tx)) })
	err := j.Close()
	tx.End()
	return err
}

// runOnGraph is run for an operation that needs something to have been ingested.
func (s *Store) runOnGraph(ctx context.Context, work func(tx *tables.Tx) error) error {
	if _, err := s.tables.Manifest(); err != nil {
		return err
	}
	return s.run(ctx, work)
}
