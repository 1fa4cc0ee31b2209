package rdfsum

import (
	"context"

	"github.com/rdfsum/rdfsum/tables/verify"
)

// Check reads the whole store and verifies its checksums and counts. An error
// for what it finds wrong wraps ErrDamaged and names the file.
func (s *Store) Check(ctx context.Context) error {
	return s.runOnGraph(ctx, verify.Store)
}
