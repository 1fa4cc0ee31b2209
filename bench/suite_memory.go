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
