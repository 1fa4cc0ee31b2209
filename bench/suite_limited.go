package main

import "context"

// runLimitedSuite says MiB because MB is decimal to DuckDB and binary to rdfsum.
func runLimitedSuite(ctx context.Context, h *harness) error {
	_, err := h.compareWithDuckDB(ctx, "Against DuckDB in 256 MiB", h.standardDumps(h.triples), "256MiB")
	return err
}
