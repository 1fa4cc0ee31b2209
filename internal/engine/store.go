// Package engine is the life of an open store: its lock, its resources, and running an operation in a job
// and a transaction. The API's Store is this package's with other methods, so a test can convert one
// and give it a file system, a budget or a policy that no user can.
package engine

import (
	"errors"
	"os"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// A Store is an open store. Its fields stay unexported, or they would be part of the API.
type Store struct {
	tables    *tables.Store
	config    Config
	limits    job.Limits
	policy    kbisim.Policy
	meter     job.Meter
	temporary bool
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

// Dir returns the store's folder.
func (s *Store) Dir() string { return s.tables.Dir() }

// Config returns the store's config, with its defaults.
func (s *Store) Config() Config { return s.config }

// Manifest returns what the store holds.
func (s *Store) Manifest() (tables.Manifest, error) { return s.tables.Manifest() }

// Meter returns the meter that all of the store's operations report to.
func (s *Store) Meter() *job.Meter { return &s.meter }

// Limits returns what each operation may use. It may be changed between operations.
func (s *Store) Limits() *job.Limits { return &s.limits }

// Policy says when an update maintains levels and when it rebuilds them.
func (s *Store) Policy() kbisim.Policy { return s.policy }

// SetPolicy changes the policy between operations.
func (s *Store) SetPolicy(policy kbisim.Policy) { s.policy = policy }
