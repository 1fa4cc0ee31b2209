//go:build unix

package tables

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

func checkWritable(dir string) error { return unix.Access(dir, unix.W_OK) }

// sharedPaths keeps a process to one lock on a file, as closing either of two would release both.
var sharedPaths sync.Map

// A sharedLock admits other readers, but not the lock that Pebble takes for a writer.
type sharedLock struct {
	path string
	file *os.File // nil for a store that was copied without its lock file
}

func lockShared(path string) (_ io.Closer, err error) {
	if _, held := sharedPaths.LoadOrStore(path, true); held {
		return nil, ErrInUse
	}
	l := sharedLock{path: path}
	if l.file, err = os.Open(path); err == nil {
		err = unix.FcntlFlock(l.file.Fd(), unix.F_SETLK, &unix.Flock_t{Type: unix.F_RDLCK})
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func (l sharedLock) Close() error {
	defer sharedPaths.Delete(l.path)
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}
