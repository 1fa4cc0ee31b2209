// Package job holds what one operation may use: memory, threads and files.
//
// A job also holds the operation's first failure. Once it has failed or its
// context has ended, its files read nothing and write nothing, so scans end
// early without an error check per row. What was computed meanwhile is
// incomplete: nothing may be committed or reported without asking Err.
package job

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// ErrInternal marks a state that should be impossible.
var ErrInternal = errors.New("internal error")

// Limits are the resources of a job.
type Limits struct {
	Memory     int // bytes for the buffers that grow with the input
	Threads    int
	FS         vfs.FS
	ScratchDir string
	// SortAlways takes the external path even for a level that fits in memory,
	// as one with a single block does in any budget.
	SortAlways bool
}

// A Job is one operation. It is safe for concurrent use.
type Job struct {
	Limits
	Meter *Meter

	context context.Context
	cancel  context.CancelCauseFunc

	mutex sync.Mutex
	open  map[*File]struct{}
}

// New starts a job that reports to meter.
func New(ctx context.Context, limits Limits, meter *Meter) *Job {
	ctx, cancel := context.WithCancelCause(ctx)
	return &Job{Limits: limits, Meter: meter, context: ctx, cancel: cancel, open: map[*File]struct{}{}}
}

// Fail ends the job with err, unless err is nil or the job has failed before.
func (j *Job) Fail(err error) {
	if err != nil {
		j.cancel(err)
	}
}

// Failed reports whether the job has failed or been cancelled.
func (j *Job) Failed() bool { return j.context.Err() != nil }

// Err returns the job's first failure.
func (j *Job) Err() error { return context.Cause(j.context) }

// Done is closed when the job fails.
func (j *Job) Done() <-chan struct{} { return j.context.Done() }

// Close closes the files that are still open and returns the first failure.
func (j *Job) Close() error {
	j.mutex.Lock()
	open := j.open
	j.open = nil
	j.mutex.Unlock()
	for file := range open {
		file.Close()
	}
	err := j.Err()
	j.cancel(nil)
	return err
}

// Run calls work and turns a panic into the job's failure. After a failed read,
// work may trip over the rows that it did not get; the read's error then stands.
func (j *Job) Run(work func()) {
	defer func() {
		if cause := recover(); cause != nil {
			j.Fail(fmt.Errorf("%w: %v; please report it", ErrInternal, cause))
		}
	}()
	work()
}

// Together runs the tasks concurrently and waits for all of them.
func (j *Job) Together(tasks ...func()) {
	j.Workers(len(tasks), func(worker int) { tasks[worker]() })
}

// Workers runs work for 0 to count-1 concurrently and waits for all of them.
func (j *Job) Workers(count int, work func(worker int)) {
	var group sync.WaitGroup
	for worker := range count {
		group.Go(func() { j.Run(func() { work(worker) }) })
	}
	group.Wait()
}

// A Dealer deals out consecutive ranges of [0, total) to workers as they ask.
type Dealer struct {
	job         *Job
	total, size uint64
	next        atomic.Uint64
}

// Deal returns a dealer of ranges of the given size.
func (j *Job) Deal(total, size uint64) *Dealer { return &Dealer{job: j, total: total, size: size} }

// Ranges yields the start and end of ranges that no other worker gets, ascending.
func (d *Dealer) Ranges(yield func(start, end uint64) bool) {
	for !d.job.Failed() {
		start := d.next.Add(d.size) - d.size
		if start >= d.total || !yield(start, min(start+d.size, d.total)) {
			return
		}
	}
}
