package rdfsum

import (
	"context"
	"errors"
	"fmt"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/verify"
	"github.com/rdfsum/rdfsum/tables"
)

// Check reads the whole store and verifies its checksums and counts. An error
// for what it finds wrong wraps ErrDamaged and names the file.
func (s *Store) Check(ctx context.Context) error {
	err := s.runOnGraph(ctx, func(tx *tables.Tx) error {
		verify.Store(tx)
		return nil
	})
	if errors.Is(err, job.ErrInternal) {
		return fmt.Errorf("%s: a table holds values that no graph has: %w", s.engine().Dir(), ErrDamaged)
	}
	return err
}
