package main

import (
	"context"
	"fmt"
)

func runThreadsSuite(ctx context.Context, h *harness) error {
	command := summarize(comparedK)
	t := newTable("Two threads against one",
		fmt.Sprintf("%s on %s triples. %s", job{command: command}, count(h.triples), h.pairingMethod()),
		"dump", "`--threads 1` (s)", "`--threads 2` (s)", "speedup", "range of pairs")
	for _, d := range h.standardDumps(h.triples) {
		one, two, err := h.runPairs(ctx, job{dump: d, command: command, threads: 1}, job{dump: d, command: command, threads: 2})
		if err != nil {
			return err
		}
		t.add(d.name, seconds(median(one.seconds)), seconds(median(two.seconds)), times(two.speedup(one)), two.speedupRange(one))
	}
	return t.print(h.tables)
}
