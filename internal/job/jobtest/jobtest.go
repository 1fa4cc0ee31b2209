// Package jobtest makes jobs for tests.
package jobtest

import (
	"context"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
)

// New returns a job that fails the test if it has failed by the test's end.
func New(t testing.TB, memory, threads int) *job.Job {
	t.Helper()
	j := MayFail(t, memory, threads)
	t.Cleanup(func() {
		if err := j.Close(); err != nil {
			t.Error(err)
		}
	})
	return j
}

// MayFail returns a job that the test must close.
func MayFail(t testing.TB, memory, threads int) *job.Job {
	t.Helper()
	limits := job.Limits{Memory: memory, Threads: threads, FS: vfs.Default, ScratchDir: t.TempDir()}
	return job.New(context.WithoutCancel(t.Context()), limits, new(job.Meter))
}
