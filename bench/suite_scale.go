package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

// A scaleRun has the size of one of the paper's largest graphs.
type scaleRun struct {
	shape    dumps.Shape
	multiple int // of -triples
	command  []string
	memory   string
	// diskPerTriple estimates the peak in bytes, to refuse at once a run that cannot fit.
	diskPerTriple int64
}

// runScaleCatalogSuite has the size of the paper's SP2B graph.
func runScaleCatalogSuite(ctx context.Context, h *harness) error {
	return h.runAtScale(ctx, scaleRun{shape: dumps.Catalog, multiple: 50, command: summarize(10), memory: "256MiB", diskPerTriple: 80})
}

// runScaleLinksSuite has the size of the paper's Twitter graph.
func runScaleLinksSuite(ctx context.Context, h *harness) error {
	return h.runAtScale(ctx, scaleRun{shape: dumps.Links, multiple: 147, command: paperStats(), memory: "1GiB", diskPerTriple: 35})
}

func (h *harness) runAtScale(ctx context.Context, s scaleRun) (err error) {
	if err := h.clearRunDir(); err != nil {
		return err
	}
	if err := h.checkRoomFor(s); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, h.clearRunDir()) }()
	triples := s.multiple * h.triples
	j := job{dump: streamedDump(s.shape, triples), command: s.command, memory: s.memory}
	o, err := h.runJob(ctx, j)
	if err != nil {
		return err
	}
	title := fmt.Sprintf("%s triples of %s", count(triples), s.shape)
	return errors.Join(scaleTable(title, j, o).print(h.tables), levelTable(title+", by level", o.levels.report).print(h.tables))
}

func (h *harness) checkRoomFor(s scaleRun) error {
	free, err := freeDiskBytes(h.runDir())
	if err != nil {
		return err
	}
	perBaseTriple := int64(s.multiple) * s.diskPerTriple
	if fitting := max(free-diskReserve, 0) / perBaseTriple; int64(h.triples) > fitting {
		return fmt.Errorf("%s: the run needs about %s of disk and %s is free; use -triples %d or less, or move -dir",
			h.dir, size(int64(h.triples)*perBaseTriple), size(free), fitting)
	}
	return nil
}

func scaleTable(title string, j job, o outcome) *table {
	name := j.command[0]
	t := newTable(title,
		fmt.Sprintf("%s, once. The generator streams to standard input and shares the cores with `ingest`.", j),
		"what", "figure")
	t.add("distinct triples", count(o.ingest.report.Triples))
	t.add("nodes", count(o.ingest.report.Nodes))
	t.add("ingest (s)", seconds(o.ingest.seconds))
	t.add(name+" (s)", seconds(o.levels.seconds))
	t.add("total (s)", seconds(o.total().seconds))
	t.add("peak memory of ingest", size(o.ingest.peakBytes))
	t.add("peak memory of "+name, size(o.levels.peakBytes))
	t.add("peak disk", size(o.peakDiskBytes))
	t.add("peak disk (bytes per triple)", tenths(float64(o.peakDiskBytes)/float64(o.ingest.report.Triples)))
	t.add("store after ingest", size(o.storeBytes))
	t.add("store (bytes per triple)", tenths(o.storeBytesPerTriple()))
	return t
}

func levelTable(title string, r report) *table {
	t := newTable(title, ioDefinition, "level", "blocks", "time (s)", "I/O")
	for _, level := range r.Levels {
		t.add(count(level.Level), count(level.Blocks), seconds(level.Seconds), tenths(r.ioPerEdge(level)))
	}
	return t
}
