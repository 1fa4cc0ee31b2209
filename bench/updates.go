package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// keepLevels is the job that an update is an alternative to.
func keepLevels(d dump) job { return job{dump: d, command: []string{"stats", "--k", "5"}} }

// A baseline is a fresh store, saved so that every update can start from it.
type baseline struct {
	rebuild float64 // median seconds
	dir     string
}

func (h *harness) makeBaseline(ctx context.Context, d dump, runs int) (baseline, error) {
	var builds series
	for range runs {
		o, err := h.runJob(ctx, keepLevels(d))
		if err != nil {
			return baseline{}, err
		}
		builds.add(o.total())
	}
	b := baseline{median(builds.seconds), filepath.Join(h.private, "baseline-"+filepath.Base(d.path)+d.name)}
	return b, errors.Join(os.RemoveAll(b.dir), os.Rename(h.storeDir(), b.dir))
}

// restore links the baseline's files into place, which is safe as they never change.
func (h *harness) restore(b baseline) error {
	entries, err := os.ReadDir(b.dir)
	if err = errors.Join(err, os.RemoveAll(h.storeDir()), os.Mkdir(h.storeDir(), 0o755)); err != nil {
		return err
	}
	for _, entry := range entries {
		if err := os.Link(filepath.Join(b.dir, entry.Name()), filepath.Join(h.storeDir(), entry.Name())); err != nil {
			return err
		}
	}
	return syncDisks()
}

// update runs one update of the current store, and fails if it changes nothing.
func (h *harness) update(ctx context.Context, flag string, lines []string) (step, error) {
	path := filepath.Join(h.runDir(), "change.nt")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "")), 0o644); err != nil {
		return step{}, err
	}
	s, err := h.runStep(ctx, job{dump: dump{name: count(len(lines)) + " " + flag}}, []string{"update", flag, path}, nil)
	if err == nil && s.report.Added+s.report.Deleted == 0 {
		err = fmt.Errorf("update %s changed nothing", flag)
	}
	return s, err
}

// A roundTrip is the times to delete some triples from a fresh store and to add them again.
type roundTrip struct {
	deleting, adding []float64
	rebuilt          int // updates that built a level
}

func (h *harness) timeRoundTrip(ctx context.Context, b baseline, lines []string, into *roundTrip) error {
	if err := h.restore(b); err != nil {
		return err
	}
	for i, times := range []*[]float64{&into.deleting, &into.adding} {
		s, err := h.update(ctx, []string{"--delete", "--add"}[i], lines)
		if err != nil {
			return err
		}
		*times = append(*times, s.seconds)
		if slices.ContainsFunc(s.report.Levels, func(level levelReport) bool { return level.Rebuilt }) {
			into.rebuilt++
		}
	}
	return nil
}

// slower returns the greater of the two medians.
func (r roundTrip) slower() float64 { return max(median(r.deleting), median(r.adding)) }

// sampleLines draws lines of a generated dump uniformly, and returns them in random order.
func sampleLines(d dump, size int) ([]string, error) {
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(d.generate(writer)) }()
	random, lines := rand.New(rand.NewPCG(1, 0)), bufio.NewReaderSize(reader, 1<<20)
	var sample []string
	for seen := 1; ; seen++ {
		line, err := lines.ReadSlice('\n')
		if errors.Is(err, io.EOF) {
			random.Shuffle(len(sample), func(i, k int) { sample[i], sample[k] = sample[k], sample[i] })
			return slices.Clip(sample), nil
		} else if err != nil {
			return nil, errors.Join(err, reader.Close())
		}
		if len(sample) < size {
			sample = append(sample, string(line))
		} else if at := random.IntN(seen); at < size {
			sample[at] = string(line)
		}
	}
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.0f", 1000*seconds) }
