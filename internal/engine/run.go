package engine

import (
	"context"
	"os"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// Run does one operation in a transaction.
func (s *Store) Run(ctx context.Context, work func(tx *tables.Tx) error) error {
	defer s.config.watchProgress(&s.meter)()
	j := job.New(ctx, s.limits, &s.meter)
	tx := s.tables.Begin(j)
	j.Run(func() { j.Fail(work(tx)) })
	err := j.Close()
	tx.End()
	return err
}

// RunOnGraph is Run for an operation that needs something to have been ingested.
func (s *Store) RunOnGraph(ctx context.Context, work func(tx *tables.Tx) error) error {
	if _, err := s.tables.Manifest(); err != nil {
		return err
	}
	return s.Run(ctx, work)
}

// RunWithoutStore does an operation that has only scratch files. The config must have its defaults.
func RunWithoutStore(ctx context.Context, config Config, work func(j *job.Job)) error {
	limits, meter := config.limits(vfs.Default, os.TempDir()), new(job.Meter)
	if given, ok := ctx.Value(resourcesKey{}).(resources); ok {
		limits, meter = given.limits, given.meter
	}
	defer config.watchProgress(meter)()
	j := job.New(ctx, limits, meter)
	j.Run(func() { work(j) })
	return j.Close()
}

type resourcesKey struct{}

type resources struct {
	limits job.Limits
	meter  *job.Meter
}

// WithResources gives RunWithoutStore other limits than its Config would, and a meter that the caller
// can read. They travel in the context, as the API has no other place for them that users cannot reach.
func WithResources(ctx context.Context, limits job.Limits, meter *job.Meter) context.Context {
	return context.WithValue(ctx, resourcesKey{}, resources{limits, meter})
}
