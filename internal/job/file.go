package job

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// ScratchPrefix starts the name of every scratch file.
const ScratchPrefix = "rdfsum-scratch-"

// ErrDamaged marks stored bytes that are not the ones that were written.
var ErrDamaged = errors.New("the store is damaged; run ingest again")

// A File is a metered file whose failures end its job. It is only appended to,
// by one goroutine at a time, and may be read concurrently.
type File struct {
	job       *Job
	path      string
	handle    vfs.File // nil if the file could not be opened
	size      atomic.Int64
	writeback Writeback
	scratch   bool
	linked    bool // a scratch file that must be removed once it is closed
	closed    atomic.Bool
}

// Open opens a file of the store for reading.
func (j *Job) Open(path string) *File {
	handle, err := j.FS.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s: file is missing: %w", path, ErrDamaged)
	}
	return j.adopt(&File{path: path}, handle, ExplainUnreadable(err, path))
}

// Create creates a file that is to last.
func (j *Job) Create(path string) *File {
	handle, err := j.FS.Create(path, vfs.WriteCategoryUnspecified)
	return j.adopt(&File{path: path}, handle, ExplainReadOnlyStore(err, filepath.Dir(path)))
}

// Scratch creates a file that disappears when it is closed. Where the system
// allows, its name is removed at once, so that not even a kill leaves it behind.
func (j *Job) Scratch() *File {
	path := filepath.Join(j.ScratchDir, fmt.Sprintf("%s%016x", ScratchPrefix, rand.Uint64()))
	handle, err := j.FS.Create(path, vfs.WriteCategoryUnspecified)
	if IsDenied(err) || errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s: cannot make a scratch file: %w; name a writable folder with --temp-dir", j.ScratchDir, Cause(err))
	}
	return j.adopt(&File{path: path, scratch: true, linked: err == nil && j.FS.Remove(path) != nil}, handle, err)
}

func (j *Job) adopt(file *File, handle vfs.File, err error) *File {
	file.job = j
	if err != nil {
		file.fail(err)
		return file
	}
	file.handle = handle
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.open[file] = struct{}{}
	return file
}

func (f *File) fail(err error) { f.job.Fail(explainLimit(err, filepath.Dir(f.path))) }

// Damaged fails the job because the file does not hold what was written to it.
func (f *File) Damaged(detail string) {
	if f.scratch {
		f.job.Fail(fmt.Errorf("%s: scratch file: %s; check the disk", filepath.Dir(f.path), detail))
		return
	}
	f.job.Fail(fmt.Errorf("%s: %s: %w", f.path, detail, ErrDamaged))
}

// Job returns the job that the file belongs to.
func (f *File) Job() *Job { return f.job }

// Name returns the file's name within its folder.
func (f *File) Name() string { return filepath.Base(f.path) }

// Size returns the number of bytes appended.
func (f *File) Size() int64 { return f.size.Load() }

// Append writes data at the end of the file.
func (f *File) Append(data []byte) {
	if f.job.Failed() {
		return
	}
	if _, err := f.handle.Write(data); err != nil {
		f.fail(err)
		return
	}
	f.job.Meter.BytesWritten.Add(int64(len(data)))
	f.size.Add(int64(len(data)))
	if !f.scratch {
		f.writeback.Wrote(f.handle.Fd(), len(data))
	}
}

// Overwrite writes data anywhere in a scratch file that is not appended to. Gaps read as zeros.
func (f *File) Overwrite(data []byte, offset int64) {
	if !f.job.Failed() {
		n, err := f.handle.WriteAt(data, offset)
		f.job.Meter.BytesWritten.Add(int64(n))
		f.fail(err)
	}
}

// Fill fills data from offset on and reports whether it could.
func (f *File) Fill(data []byte, offset int64) bool {
	if f.job.Failed() {
		return false
	}
	n, err := f.handle.ReadAt(data, offset)
	f.job.Meter.BytesRead.Add(int64(n))
	switch {
	case n == len(data):
		return true
	case err == nil || errors.Is(err, io.EOF):
		f.Damaged("file is cut short")
	default:
		f.fail(err)
	}
	return false
}

// Stat describes the file.
func (f *File) Stat() (vfs.FileInfo, error) {
	if f.job.Failed() {
		return nil, f.job.Err()
	}
	info, err := f.handle.Stat()
	f.fail(err)
	return info, err
}

// Sync makes what was appended survive a power cut.
func (f *File) Sync() {
	if !f.scratch && !f.job.Failed() {
		f.fail(f.handle.Sync())
	}
}

// Close closes the file. The job closes those that are left.
func (f *File) Close() {
	if f == nil || f.handle == nil || f.closed.Swap(true) {
		return
	}
	// Nothing is lost if these fail: what is to last has been synced.
	_ = f.handle.Close()
	if f.linked {
		_ = f.job.FS.Remove(f.path)
	}
	f.job.mutex.Lock()
	defer f.job.mutex.Unlock()
	delete(f.job.open, f)
}

// writebackStep is how much is written before the system is asked to flush it.
const writebackStep = 4 << 20

// A Writeback has a file flushed while it is still being written, which leaves
// the final sync little to wait for. The zero Writeback is ready for use.
type Writeback struct{ unflushed int }

// Wrote notes that some bytes were written to a file.
func (w *Writeback) Wrote(descriptor uintptr, bytes int) {
	if w.unflushed += bytes; w.unflushed >= writebackStep {
		w.unflushed = 0
		startWriteback(descriptor)
	}
}
