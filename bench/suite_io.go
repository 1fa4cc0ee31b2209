package main

import (
	"context"
	"fmt"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func runIOSuite(ctx context.Context, h *harness) error {
	j := job{command: paperStats(), memory: "256MiB"}
	t := newTable("I/O per edge per level",
		fmt.Sprintf("%s, once each. %s", j, ioDefinition),
		"dump", "edges", "levels above 0", "mean I/O", "worst I/O", "stats (s)")
	for _, shape := range []dumps.Shape{dumps.Catalog, dumps.Encyclopedia, dumps.Links} {
		j.dump = streamedDump(shape, 10*h.triples)
		o, err := h.runJob(ctx, j)
		if err != nil {
			return err
		}
		r := o.levels.report
		mean, worst := r.ioPerEdgePerLevel()
		t.add(j.dump.name, count(r.Triples), count(len(r.Levels)-1), tenths(mean), tenths(worst), seconds(o.levels.seconds))
	}
	return t.print(h.tables)
}
