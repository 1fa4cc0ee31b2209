package main

import (
	"context"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func runShuffledSuite(ctx context.Context, h *harness) error {
	_, err := h.compareWithDuckDB(ctx, "Against DuckDB on shuffled lines", []dump{h.shuffledDump(dumps.Catalog, h.triples)}, "")
	return err
}
