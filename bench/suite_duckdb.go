package main

import (
	"context"
	"path/filepath"
)

func runDuckDBSuite(ctx context.Context, h *harness) error {
	inputs := h.standardDumps(h.triples)
	for _, path := range h.extraDumps {
		inputs = append(inputs, realDump(path))
	}
	comparisons, err := h.compareWithDuckDB(ctx, "Against DuckDB", inputs, "")
	if err != nil {
		return err
	}
	return h.printIngestTable(ctx, comparisons)
}

func (h *harness) printIngestTable(ctx context.Context, comparisons []comparison) error {
	if err := h.clearRunDir(); err != nil {
		return err
	}
	t := newTable("Ingest",
		"`ingest` in the runs above, against decoding the same file with klauspost/compress and discarding the text.",
		"dump", "store (bytes per triple)", "ingest (s)", "decompression (s)", "multiple")
	for _, c := range comparisons {
		ingest := median(c.ingestSeconds)
		row := []string{c.dump.name, tenths(c.last.storeBytesPerTriple()), seconds(ingest)}
		if filepath.Ext(c.dump.path) == ".zst" {
			decoding, err := h.medianDecompression(ctx, c.dump)
			if err != nil {
				return err
			}
			row = append(row, seconds(decoding), times(ingest/decoding))
		}
		t.add(row...)
	}
	return t.print(h.tables)
}

func (h *harness) medianDecompression(ctx context.Context, d dump) (_ float64, err error) {
	runs := make([]float64, h.runs)
	for i := range runs {
		if runs[i], err = timeDecompression(ctx, d.path); err != nil {
			return 0, err
		}
	}
	return median(runs), nil
}
