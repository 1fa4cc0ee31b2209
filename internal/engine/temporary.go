package engine

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/tables"
)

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
