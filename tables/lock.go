package tables

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
)

// IsReadOnly reports whether a folder exists in which this process can make no file.
func IsReadOnly(fileSystem vfs.FS, dir string) bool { return denial(fileSystem, dir) != nil }

// RequireWritable returns the error that a change to a read-only store would end in.
func RequireWritable(fileSystem vfs.FS, dir string) error {
	return job.ExplainReadOnlyStore(denial(fileSystem, dir), dir)
}

func denial(fileSystem vfs.FS, dir string) error {
	if vfs.Root(fileSystem) == vfs.Default {
		if err := checkWritable(dir); job.IsDenied(err) {
			return err
		}
	}
	return nil
}

// takeLock shares the lock only where the system itself keeps this process from changing the store.
func (s *Store) takeLock() (err error) {
	if s.readOnly {
		s.lock, err = lockShared(lockPath(s.fs, s.dir))
	} else if err = RequireWritable(s.fs, s.dir); err != nil {
		return err
	} else {
		s.lock, err = lock(s.fs, s.dir)
	}
	switch {
	case isLockConflict(err):
		return fmt.Errorf("%s: %w", s.dir, ErrInUse)
	case job.IsDenied(err):
		return fmt.Errorf("%s: cannot lock the store: %w; let this user read and write that file", s.path(lockName), job.Cause(err))
	case err != nil:
		return fmt.Errorf("cannot lock the store: %w; its folder must be writable", job.ExplainFullDisk(err, s.dir))
	}
	return nil
}

func lock(fileSystem vfs.FS, dir string) (io.Closer, error) {
	return fileSystem.Lock(lockPath(fileSystem, dir))
}

// lockPath is the lock file's one real path: within a process, only the path tells two locks apart.
func lockPath(fileSystem vfs.FS, dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil && vfs.Root(fileSystem) == vfs.Default {
		if resolved, err := filepath.EvalSymlinks(absolute); err == nil {
			dir = resolved
		}
	}
	return filepath.Join(dir, lockName)
}

// isLockConflict tells a lock that is held from a lock file that cannot be opened,
// which is the only failure that comes with a path.
func isLockConflict(err error) bool {
	var pathError *fs.PathError
	return err != nil && !errors.As(err, &pathError)
}
