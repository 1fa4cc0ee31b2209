package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
)

func runSchemaSuite(ctx context.Context, h *harness) error {
	shapes := job{command: []string{"schema", "--format", "shacl"}}
	page := job{command: []string{"schema", "--format", "html"}, memory: "64MiB"}
	t := newTable("Schema against ingest",
		fmt.Sprintf("%s on %s triples, medians of %d runs; then %s, once.", shapes, count(h.triples), h.runs, page),
		"dump", "ingest (s)", "shacl (s)", "share", "html (s)", "peak", "blocks", "page")
	for _, d := range h.standardDumps(h.triples) {
		shapes.dump, page.dump = d, d
		var ingest, schema series
		for range h.runs {
			o, err := h.runJob(ctx, shapes)
			if err != nil {
				return err
			}
			ingest.add(o.ingest.cost)
			schema.add(o.levels.cost)
		}
		o, err := h.runJob(ctx, page)
		if err != nil {
			return err
		}
		written, err := os.Stat(h.summaryPath())
		if err != nil {
			return err
		}
		levels := o.levels.report.Levels
		t.add(d.name, seconds(median(ingest.seconds)), seconds(median(schema.seconds)), times(ingest.speedup(schema)),
			seconds(o.levels.seconds), size(o.levels.peakBytes), count(int(levels[len(levels)-1].Blocks)), size(written.Size()))
	}
	return t.print(h.tables)
}

func runStartSuite(ctx context.Context, h *harness) error {
	const runs = 21
	var starts series
	for range runs {
		start, err := measure(exec.CommandContext(ctx, h.binary, "--version"), nil)
		if err != nil {
			return err
		}
		starts.add(start)
	}
	t := newTable("Start", fmt.Sprintf("The median of %d runs.", runs), "command", "time (ms)")
	t.add("`rdfsum --version`", tenths(1000*median(starts.seconds)))
	return t.print(h.tables)
}
