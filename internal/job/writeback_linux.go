package job

import (
	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// StartWriteback asks the system to begin flushing a file, without waiting for it.
func StartWriteback(descriptor uintptr) {
	if descriptor != vfs.InvalidFd {
		_ = unix.SyncFileRange(int(descriptor), 0, 0, unix.SYNC_FILE_RANGE_WRITE) // only a hint
	}
}
