package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

// zstdWindow is the most that a decoder within the least budget can afford.
const zstdWindow = 8 << 20

// A dump is an input: a file, a stream, or a file that is generated on first use.
type dump struct {
	name     string
	path     string // "-" for a stream
	generate feed   // nil for a file that the user brought
}

func (d dump) streamed() bool { return d.path == "-" }

func streamedDump(shape dumps.Shape, triples int) dump {
	return dump{string(shape), "-", func(w io.Writer) error { return dumps.Write(w, shape, triples, dumps.DefaultSeed) }}
}

func (h *harness) generatedDump(shape dumps.Shape, triples int) dump {
	d := streamedDump(shape, triples)
	d.path = filepath.Join(h.dir, fmt.Sprintf("%s-%d.nt.zst", shape, triples))
	return d
}

func (h *harness) shuffledDump(shape dumps.Shape, triples int) dump {
	return dump{
		name:     string(shape) + ", shuffled",
		path:     filepath.Join(h.dir, fmt.Sprintf("%s-%d-shuffled.nt.zst", shape, triples)),
		generate: func(w io.Writer) error { return dumps.WriteShuffled(w, shape, triples, dumps.DefaultSeed) },
	}
}

func (h *harness) standardDumps(triples int) []dump {
	return []dump{
		h.generatedDump(dumps.Catalog, triples),
		h.generatedDump(dumps.Encyclopedia, triples),
		h.generatedDump(dumps.Links, triples),
	}
}

// prepare generates the dump's file if it is missing, reads it so that
// every side finds it in the page cache, and clears the run's folder.
func (h *harness) prepare(ctx context.Context, d dump) error {
	if d.streamed() {
		return h.clearRunDir()
	}
	if _, err := os.Stat(d.path); errors.Is(err, os.ErrNotExist) && d.generate != nil {
		h.log.Print("generating ", filepath.Base(d.path))
		// An interrupted run must not leave a short dump for the next to reuse.
		partial := filepath.Join(h.private, "partial")
		if err := compress(ctx, partial, d.generate); err != nil {
			return err
		}
		if err := os.Rename(partial, d.path); err != nil {
			return err
		}
	}
	return errors.Join(copyFile(io.Discard, d.path), h.clearRunDir())
}

func compress(ctx context.Context, path string, generate feed) (err error) {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	encoder, err := zstd.NewWriter(file, zstd.WithWindowSize(zstdWindow))
	if err != nil {
		return err
	}
	return errors.Join(generate(interruptible{ctx, encoder}), encoder.Close())
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// timeDecompression is the floor under ingest: the seconds to decode the file and do nothing with it.
func timeDecompression(ctx context.Context, path string) (seconds float64, err error) {
	start := time.Now()
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	decoder, err := zstd.NewReader(file, zstd.WithDecoderLowmem(false))
	if err != nil {
		return 0, err
	}
	defer decoder.Close()
	if _, err := decoder.WriteTo(interruptible{ctx, io.Discard}); err != nil {
		return 0, fmt.Errorf("%s: %w", path, err)
	}
	return time.Since(start).Seconds(), nil
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return errors.Join(err, file.Close())
}
