package main

import (
	"context"
	"fmt"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func runGrowthSuite(ctx context.Context, h *harness) error {
	const factor = 10
	catalog := func(triples int) job {
		return job{dump: h.generatedDump(dumps.Catalog, triples), command: summarize(comparedK), memory: "256MiB"}
	}
	small, large, err := h.runPairs(ctx, catalog(h.triples), catalog(factor*h.triples))
	if err != nil {
		return err
	}
	t := newTable("Growth",
		fmt.Sprintf("%s on catalog. %s", catalog(h.triples), h.pairingMethod()),
		"triples", "time (s)", "per triple (ns)", "against the smaller", "peak memory")
	addRow := func(runs series, multiple int) {
		triples, elapsed := multiple*h.triples, median(runs.seconds)
		t.add(count(triples), seconds(elapsed), tenths(elapsed*1e9/float64(triples)),
			times(elapsed/float64(multiple)/median(small.seconds)), size(median(runs.peakBytes)))
	}
	addRow(small, 1)
	addRow(large, factor)
	return t.print(h.tables)
}
