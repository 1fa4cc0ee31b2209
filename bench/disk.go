package main

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"
)

const (
	diskSampleInterval = 50 * time.Millisecond
	// diskReserve is left free for the rest of the machine.
	diskReserve = 512 << 20
)

// watchDisk returns the most space that work took, and stops it before the disk
// is full. Scratch files are unlinked while open, so only the file system's free
// space shows them; whatever else writes to that file system counts too.
func watchDisk(ctx context.Context, dir string, work func(context.Context) error) (int64, error) {
	before, err := freeDiskBytes(dir)
	if err != nil {
		return 0, err
	}
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	finished := make(chan error, 1)
	go func() { finished <- work(ctx) }()

	least := before
	sample := func() {
		free, err := freeDiskBytes(dir)
		if err != nil {
			abort(err)
			return
		}
		least = min(least, free)
		if free < diskReserve {
			abort(fmt.Errorf("%s: the disk is nearly full after %s; lower -triples or move -dir", dir, size(before-free)))
		}
	}
	ticker := time.NewTicker(diskSampleInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			sample()
		case err := <-finished:
			if err != nil && ctx.Err() != nil {
				return 0, context.Cause(ctx)
			}
			sample()
			return before - least, err
		}
	}
}

func folderBytes(dir string) (total int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			total += info.Size()
		}
		return err
	})
	return total, err
}
