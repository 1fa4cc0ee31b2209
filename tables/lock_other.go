//go:build !unix

package tables

import (
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// checkWritable cannot tell here, so every store is locked as for writing.
func checkWritable(string) error { return nil }

func lockShared(path string) (io.Closer, error) { return vfs.Default.Lock(path) }
