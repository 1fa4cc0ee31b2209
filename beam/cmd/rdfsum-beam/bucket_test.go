package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// A bucket is the local file system under bucket://, made to act like an object store:
// it cannot seek, a file appears when it is closed, and folders need not be made.
type bucket struct{}

const (
	bucketScheme = "bucket://"
	// failVariable makes every write fail whose path holds its value, after the file has appeared.
	failVariable = "RDFSUM_TEST_FAIL"
)

func init() {
	filesystem.Register("bucket", func(context.Context) filesystem.Interface { return bucket{} })
}

func localPath(path string) string { return strings.TrimPrefix(path, bucketScheme) }

func (bucket) Close() error                                { return nil }
func (bucket) Remove(_ context.Context, path string) error { return os.Remove(localPath(path)) }

func (bucket) List(_ context.Context, pattern string) ([]string, error) {
	paths, err := filepath.Glob(localPath(pattern))
	for i := range paths {
		paths[i] = bucketScheme + paths[i]
	}
	return paths, err
}

func (bucket) OpenRead(_ context.Context, path string) (io.ReadCloser, error) {
	file, err := os.Open(localPath(path))
	return struct{ io.ReadCloser }{file}, err
}

func (bucket) Size(_ context.Context, path string) (int64, error) {
	info, err := os.Stat(localPath(path))
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (bucket) LastModified(_ context.Context, path string) (time.Time, error) {
	info, err := os.Stat(localPath(path))
	if err != nil {
		return time.Time{}, err
	}
	return info.ModTime(), nil
}

func (bucket) OpenWrite(_ context.Context, path string) (io.WriteCloser, error) {
	return &upload{path: localPath(path)}, nil
}

type upload struct {
	bytes.Buffer
	path string
}

func (u *upload) Close() error {
	err := errors.Join(os.MkdirAll(filepath.Dir(u.path), 0o777), os.WriteFile(u.path, u.Bytes(), 0o666))
	if failing := os.Getenv(failVariable); failing != "" && strings.Contains(u.path, failing) {
		return errors.New("the upload timed out")
	}
	return err
}
