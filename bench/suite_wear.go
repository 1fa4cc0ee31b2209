package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

// runWearSuite compares a store that took many updates with the same graph ingested afresh.
func runWearSuite(ctx context.Context, h *harness) error {
	const updates, triplesEach = 2000, 20
	d := h.generatedDump(dumps.Catalog, h.triples/10)
	b, err := h.makeBaseline(ctx, d, 1)
	if err != nil {
		return err
	}
	sample, err := sampleLines(d, updates/2*triplesEach+singleTriples)
	if err != nil {
		return err
	}
	probes, sample := sample[:singleTriples], sample[singleTriples:]
	t := newTable("After many updates",
		fmt.Sprintf("%s triples of catalog with k=5 kept take %s updates, which in turn delete %d random triples and add as many with new terms. "+
			"Medians of %d runs of `summarize --k 5` and %d deletions of one triple.",
			count(h.triples/10), count(updates), triplesEach, h.runs, singleTriples),
		"store", "size", "summarize (ms)", "one triple (ms)")
	if err := h.restore(b); err != nil {
		return err
	}
	if err := h.addWearRow(ctx, t, "fresh", probes); err != nil {
		return err
	}
	if err := h.restore(b); err != nil {
		return err
	}
	for lines := range slices.Chunk(sample, triplesEach) {
		if _, err := h.update(ctx, "--delete", lines); err != nil {
			return err
		}
		for i, line := range lines {
			lines[i] = strings.Replace(line, "> ", "/revised> ", 1)
		}
		if _, err := h.update(ctx, "--add", lines); err != nil {
			return err
		}
	}
	if err := h.addWearRow(ctx, t, "updated", probes); err != nil {
		return err
	}
	return t.print(h.tables)
}

func (h *harness) addWearRow(ctx context.Context, t *table, name string, probes []string) error {
	bytes, err := folderBytes(h.storeDir())
	if err != nil {
		return err
	}
	var summaries, updates series
	for range h.runs {
		s, err := h.runStep(ctx, job{dump: dump{name: name}}, append(summarize(comparedK), "-o", h.summaryPath()), nil)
		if err != nil {
			return err
		}
		summaries.add(s.cost)
	}
	for probe := range slices.Chunk(probes, 1) {
		s, err := h.update(ctx, "--delete", probe)
		if err != nil {
			return err
		}
		updates.add(s.cost)
	}
	t.add(name, size(bytes), milliseconds(median(summaries.seconds)), milliseconds(median(updates.seconds)))
	return nil
}
