package rdfsum

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/rdfsum/rdfsum/internal/ingest"
	"github.com/rdfsum/rdfsum/internal/tables"
)

// InputOptions say how input is read. The zero value has the defaults.
type InputOptions struct {
	// Stdin is read for the input "-". The default is os.Stdin.
	Stdin io.Reader
	// SharedBlankNodes makes a label mean one node in all files, as in a dump split into parts.
	SharedBlankNodes bool
}

// An InputReport counts the statements of the input.
type InputReport struct {
	TriplesRead int64 `json:"triples_read"` // repeats included
	Repaired    int64 `json:"repaired"`
	Skipped     int64 `json:"skipped"`
}

// Ingest makes the store hold exactly the triples of the inputs, which are paths
// or "-". It drops the kept levels.
func (s *Store) Ingest(ctx context.Context, inputs []string, options InputOptions) (InputReport, error) {
	if len(inputs) == 0 {
		return InputReport{}, fmt.Errorf("%w: no input; name a file, or - for standard input", ErrOption)
	}
	var report InputReport
	err := s.run(ctx, func(tx *tables.Tx) error {
		graph, counts, err := ingest.Load(tx, inputs, s.ingestOptions(options))
		if err != nil {
			return err
		}
		report = inputReport(counts)
		return tx.Commit(tables.Manifest{Graph: graph})
	})
	return report, err
}

func (s *Store) ingestOptions(options InputOptions) ingest.Options {
	if options.Stdin == nil {
		options.Stdin = os.Stdin
	}
	return ingest.Options{
		Stdin:            options.Stdin,
		SharedBlankNodes: options.SharedBlankNodes,
		LongestTerm:      s.config.longestTerm(),
		BudgetFor:        func(jobMemory int64) int64 { return jobMemory + s.config.overhead() },
	}
}

func inputReport(counts ingest.Counts) InputReport { return InputReport{TriplesRead: counts.Read} }
