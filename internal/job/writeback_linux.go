package job

import (
	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// startWriteback asks the system to begin flushing a file, without waiting for it.
func startWriteback(descriptor uintptr) {
	if descriptor != vfs.InvalidFd {
		_ = unix.SyncFileRange(int(descriptor), 0, 0, unix.SYNC_FILE_RANGE_WRITE) // only a hint
	}
}
