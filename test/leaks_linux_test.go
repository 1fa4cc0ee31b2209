package test

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// mappedPages returns the size of the process's address space, which has every buffer, used or not.
func mappedPages(t *testing.T) (pages int) {
	text, err := os.ReadFile("/proc/self/statm")
	check(t, err)
	_, err = fmt.Sscan(string(text), &pages)
	check(t, err)
	return pages
}

func TestFailureGivesBackMemoryFilesAndGoroutines(t *testing.T) {
	// A leaked buffer of a budget this large dwarfs whatever else the process maps meanwhile.
	const jobMemory, tolerance = 64 << 30, 400 << 20
	forCommands(t, func(t *testing.T, c trial) {
		pages, goroutines := mappedPages(t), runtime.NumGoroutine()
		for n, reached := 1, true; reached; n += faultStride() {
			var count atomic.Int64
			var open atomic.Int64
			store, err := createOn(errorfs.Wrap(watchedFS{afterPowerCut(c.start), &open}, errorfs.InjectorFunc(func(op errorfs.Op) error {
				if at := int(count.Add(1)); at == n && n%2 == 0 && (op.Kind == errorfs.OpFileReadAt || op.Kind == errorfs.OpFileWrite) {
					panic("a planted bug")
				} else if at == n {
					return faultOf(op)
				}
				return nil
			})))
			if err != nil {
				continue
			}
			engineOf(store).Limits().Memory = jobMemory
			_ = c.command(context.WithValue(t.Context(), keepBudget{}, true), store, io.Discard) // other tests look at the error
			if _, reached = store.Close(), int(count.Load()) >= n; open.Load() != 0 {
				t.Fatalf("%d files stay open after a fault at operation %d", open.Load(), n)
			}
		}
		if grown := (mappedPages(t) - pages) * os.Getpagesize(); grown > tolerance {
			t.Errorf("%d MiB stay mapped", grown>>20)
		}
		for wait := 0; runtime.NumGoroutine() > goroutines; wait++ { // one that has ended may not be gone yet
			if time.Sleep(10 * time.Millisecond); wait == 1000 {
				t.Fatalf("%d goroutines stay behind", runtime.NumGoroutine()-goroutines)
			}
		}
	})
}

// A watchedFS counts its open files.
type watchedFS struct {
	vfs.FS
	open *atomic.Int64
}

type watchedFile struct {
	vfs.File
	open *atomic.Int64
}

func (w watchedFS) watch(file vfs.File, err error) (vfs.File, error) {
	if err != nil {
		return nil, err
	}
	w.open.Add(1)
	return watchedFile{file, w.open}, nil
}

func (w watchedFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return w.watch(w.FS.Create(name, category))
}

func (w watchedFS) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	return w.watch(w.FS.Open(name, options...))
}

func (w watchedFS) OpenDir(name string) (vfs.File, error) { return w.watch(w.FS.OpenDir(name)) }

func (w watchedFile) Close() error {
	w.open.Add(-1)
	return w.File.Close()
}
