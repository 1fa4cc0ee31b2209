package main

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func runMemorySuite(ctx context.Context, h *harness) error {
	triples := 2 * h.triples
	limited := job{command: summarize(comparedK), memory: "64MiB"}
	t := newTable("Peak memory at the least budget",
		fmt.Sprintf("%s on %s triples, once each. Every summary is the same as with the default budget.", limited, count(triples)),
		"dump", "ingest peak", "summarize peak", "time (s)", "time by default (s)", "summary's SHA-256")
	for _, shape := range []dumps.Shape{dumps.Catalog, dumps.Encyclopedia, dumps.Hub} {
		limited.dump = h.generatedDump(shape, triples)
		tight, tightHash, err := h.runAndHash(ctx, limited)
		if err != nil {
			return err
		}
		roomy, roomyHash, err := h.runAndHash(ctx, job{dump: limited.dump, command: limited.command})
		if err != nil {
			return err
		}
		if tightHash != roomyHash {
			return fmt.Errorf("%s: the summary's SHA-256 is %s at %s but %s by default", shape, tightHash, limited.memory, roomyHash)
		}
		t.add(string(shape), size(tight.ingest.peakBytes), size(tight.levels.peakBytes),
			seconds(tight.total().seconds), seconds(roomy.total().seconds), "`"+tightHash[:12]+"`")
	}
	return t.print(h.tables)
}

func (h *harness) runAndHash(ctx context.Context, j job) (outcome, string, error) {
	o, err := h.runJob(ctx, j)
	if err != nil {
		return o, "", err
	}
	hash := sha256.New()
	err = copyFile(hash, h.summaryPath())
	return o, hex.EncodeToString(hash.Sum(nil)), err
}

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

// runBuffersSuite repeats the paper's experiment on the size of the buffers.
func runBuffersSuite(ctx context.Context, h *harness) error {
	triples := 10 * h.triples
	j := job{dump: streamedDump(dumps.Encyclopedia, triples), command: paperStats()}
	t := newTable("Memory budgets",
		fmt.Sprintf("%s on %s triples of %s, streamed, once each. %s", j, count(triples), j.dump.name, ioDefinition),
		"`--memory`", "ingest (s)", "stats (s)", "total (s)", "peak memory", "peak disk", "mean I/O per level", "worst I/O")
	for _, j.memory = range []string{"64MiB", "256MiB", "1GiB", "4GiB"} {
		o, err := h.runJob(ctx, j)
		if err != nil {
			return err
		}
		mean, worst := o.levels.report.ioPerEdgePerLevel()
		t.add(j.memory, seconds(o.ingest.seconds), seconds(o.levels.seconds), seconds(o.total().seconds),
			size(o.total().peakBytes), size(o.peakDiskBytes), tenths(mean), tenths(worst))
	}
	return t.print(h.tables)
}
