package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func runOutlineSuite(ctx context.Context, h *harness) error {
	t := newTable("Outline against ingest",
		fmt.Sprintf("`ingest` + `outline --format json`. Medians of %d runs at the base size with the default budget, and else one run.", h.runs),
		"dump", "triples", "--memory", "ingest (s)", "outline (s)", "share", "µs per triple", "peak", "SHA-256 of the outline")
	base, large := h.generatedDump(dumps.Encyclopedia, h.triples), streamedDump(dumps.Encyclopedia, 10*h.triples)
	for _, c := range []struct {
		dump          dump
		triples, runs int
		memory        string
	}{{base, h.triples, h.runs, ""}, {base, h.triples, 1, "64MiB"}, {large, 10 * h.triples, 1, ""}} {
		var ingest, outline series
		var last outcome
		for range c.runs {
			var err error
			if last, err = h.runJob(ctx, job{dump: c.dump, command: []string{"outline", "--format", "json"}, memory: c.memory}); err != nil {
				return err
			}
			ingest.add(last.ingest.cost)
			outline.add(last.levels.cost)
		}
		text, err := os.ReadFile(h.summaryPath())
		if err != nil {
			return err
		}
		t.add(c.dump.name, count(c.triples), cmp.Or(c.memory, "default"), seconds(median(ingest.seconds)), seconds(median(outline.seconds)),
			times(ingest.speedup(outline)), fmt.Sprintf("%.3f", 1e6*median(outline.seconds)/float64(c.triples)),
			size(last.levels.peakBytes), fmt.Sprintf("%.4x", sha256.Sum256(text)))
	}
	return t.print(h.tables)
}
