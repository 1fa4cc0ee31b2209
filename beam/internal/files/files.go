// Package files reads and writes through Beam's file systems, so that a path may be local or a URL such as gs:// or s3://.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local" // registers plain paths
)

// IsLocal reports whether a path names no scheme.
func IsLocal(path string) bool { return strings.Index(path, "://") <= 0 }

// Absolute returns a path that means the same to a worker with another working folder.
func Absolute(path string) (string, error) {
	if !IsLocal(path) {
		return path, nil
	}
	return filepath.Abs(path)
}

// Join returns the path of a file in a folder.
func Join(folder, name string) string { return strings.TrimSuffix(folder, "/") + "/" + name }

func systemOf(ctx context.Context, path string) (filesystem.Interface, error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("%s: no such file system; give a local path, or one with gs:// or s3://", path)
	}
	return system, nil
}

func using(ctx context.Context, path string, work func(filesystem.Interface) error) error {
	system, err := systemOf(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(work(system), system.Close())
}

// Read calls read with a file's content.
func Read(ctx context.Context, path string, read func(io.Reader) error) error {
	return using(ctx, path, func(system filesystem.Interface) error {
		file, err := system.OpenRead(ctx, path)
		if err != nil {
			return err
		}
		return errors.Join(read(file), file.Close())
	})
}

// A Version tells a file from what it was before a change.
type Version struct {
	Size     int64
	Modified time.Time
}

// Stat returns a file's version.
func Stat(ctx context.Context, path string) (v Version, err error) {
	err = using(ctx, path, func(system filesystem.Interface) (err error) {
		if v.Size, err = system.Size(ctx, path); err != nil {
			return err
		}
		if dated, ok := system.(filesystem.LastModifiedGetter); ok {
			v.Modified, err = dated.LastModified(ctx, path)
		}
		return err
	})
	v.Modified = v.Modified.UTC()
	return v, err
}

// Glob returns the paths that match a pattern.
func Glob(ctx context.Context, pattern string) (paths []string, err error) {
	err = using(ctx, pattern, func(system filesystem.Interface) (err error) {
		paths, err = system.List(ctx, pattern)
		return err
	})
	return paths, err
}

// Named returns the files of a folder whose names start with a prefix.
func Named(ctx context.Context, folder, prefix string) ([]string, error) {
	if IsLocal(folder) {
		folder = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(folder)
	}
	return Glob(ctx, Join(folder, prefix+"*"))
}

// Remove removes some files of one file system.
func Remove(ctx context.Context, paths ...string) error {
	if len(paths) == 0 {
		return nil
	}
	return using(ctx, paths[0], func(system filesystem.Interface) (err error) {
		remover, ok := system.(filesystem.Remover)
		for i := 0; ok && err == nil && i < len(paths); i++ {
			err = remover.Remove(ctx, paths[i])
		}
		return err
	})
}
