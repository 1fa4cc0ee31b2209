//go:build linux || darwin

package main

import (
	"fmt"

	"golang.org/x/sys/unix"
)

func freeDiskBytes(dir string) (int64, error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(dir, &stat); err != nil {
		return 0, fmt.Errorf("%s: reading the free space: %w", dir, err)
	}
	return int64(stat.Bavail) * int64(stat.Bsize), nil //nolint:unconvert // the types vary by system
}
