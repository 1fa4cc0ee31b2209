package test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/rdfsum/rdfsum"
)

const (
	callerGraph   = "<x:a> <x:p> <x:b> .\n"
	callerTriples = "<x:c> <x:p> <x:d> .\n<x:d> <x:p> <x:e> .\n"
)

var (
	callerConfig = rdfsum.Config{Memory: rdfsum.MinMemory, Threads: 2}
	// callerFailures are the errors that code is apt to take for an end.
	callerFailures = []error{fmt.Errorf("connection lost: %w", io.EOF), io.ErrUnexpectedEOF}
)

type callerWriter func([]byte) (int, error)

func (w callerWriter) Write(text []byte) (int, error) { return w(text) }

type callerReader func([]byte) (int, error)

func (r callerReader) Read(buffer []byte) (int, error) { return r(buffer) }

// callerBadWriters returns writers by the error that they must lead to.
func callerBadWriters() map[error]io.Writer {
	writers := map[error]io.Writer{io.ErrShortWrite: callerWriter(func(text []byte) (int, error) { return len(text) / 2, nil })}
	for _, failure := range append([]error{io.EOF}, callerFailures...) {
		writers[failure] = callerWriter(func([]byte) (int, error) { return 0, failure })
	}
	return writers
}

func callerMust(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func callerError[Report any](_ Report, err error) error { return err }

// callerStore returns a store of callerGraph, which it must still hold at the end of the test.
func callerStore(t *testing.T) *rdfsum.Store {
	t.Helper()
	store, err := rdfsum.Create(t.TempDir(), callerConfig)
	callerMust(t, err)
	callerMust(t, callerError(store.Ingest(t.Context(), []string{"-"}, rdfsum.InputOptions{Stdin: strings.NewReader(callerGraph)})))
	t.Cleanup(func() {
		var dump strings.Builder
		callerMust(t, errors.Join(store.Dump(context.Background(), &dump), store.Close()))
		if dump.String() != callerGraph {
			t.Errorf("the store now holds %q", dump.String())
		}
	})
	return store
}

// callerReads returns the operations that read triples from standard input.
func callerReads(ctx context.Context, store *rdfsum.Store) map[string]func(rdfsum.InputOptions) error {
	stdin := []string{"-"}
	return map[string]func(rdfsum.InputOptions) error{
		"ingest": func(o rdfsum.InputOptions) error { return callerError(store.Ingest(ctx, stdin, o)) },
		"add": func(o rdfsum.InputOptions) error {
			return callerError(store.Update(ctx, rdfsum.Changes{Add: stdin, Input: o}))
		},
		"delete": func(o rdfsum.InputOptions) error {
			return callerError(store.Update(ctx, rdfsum.Changes{Delete: stdin, Input: o}))
		},
	}
}

func callerSummary(t *testing.T, store *rdfsum.Store) (path, text string) {
	t.Helper()
	var summary bytes.Buffer
	callerMust(t, callerError(store.Summarize(t.Context(), &summary, rdfsum.SummaryOptions{K: 1})))
	path = filepath.Join(t.TempDir(), "summary.nt")
	callerMust(t, os.WriteFile(path, summary.Bytes(), 0o600))
	return path, summary.String()
}

func callerFailingAfter(text string, failure error) io.Reader {
	return io.MultiReader(strings.NewReader(text), iotest.ErrReader(failure))
}

func TestAFailingRejectsWriterFailsTheOperation(t *testing.T) {
	inputs := map[rdfsum.Format]string{rdfsum.NTriples: callerGraph + "bad\n" + callerTriples, rdfsum.Edges: "1 2\nbad\n2 3\n"}
	for name, read := range callerReads(t.Context(), callerStore(t)) {
		for format, text := range inputs {
			for want, rejects := range callerBadWriters() {
				err := read(rdfsum.InputOptions{Stdin: strings.NewReader(text), Format: format, SkipInvalid: true, Rejects: rejects})
				if !errors.Is(err, want) {
					t.Errorf("%s of %s: got %v, want %v", name, format, err, want)
				}
			}
		}
	}
}

func TestAFailingStdinIsNoEndOfInput(t *testing.T) {
	// The padding puts the failure beyond what is read ahead to tell the syntax.
	padding := strings.Repeat("\n", 100_000)
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	callerMust(t, errors.Join(callerError(io.WriteString(zipper, callerTriples+padding)), zipper.Close()))
	inputs := map[string]string{
		"nothing":  "",
		"short":    callerTriples,
		"ntriples": callerTriples + padding,
		"nquads":   "<x:c> <x:p> <x:d> <x:g> ." + padding,
		"turtle":   "@prefix x: <x:> . x:c x:p x:d ." + padding,
		"trig":     "@prefix x: <x:> . x:g { x:c x:p x:d }" + padding,
		"rdfxml":   `<x:C xmlns:x="x:"><x:p>d</x:p></x:C>` + padding,
		"latin-1":  `<?xml version="1.0" encoding="ISO-8859-1"?><x:C xmlns:x="x:"/>` + padding,
		"edges":    "1 2" + padding,
		"utf-16":   strings.Join(strings.Split(callerTriples+padding, ""), "\x00") + "\x00",
		"gzip":     zipped.String(),
		// Each of these is one whole stream with no content.
		"zstd":  "\x28\xB5\x2F\xFD\x20\x00\x01\x00\x00",
		"bzip2": "BZh9\x17\x72\x45\x38\x50\x90\x00\x00\x00\x00",
		"xz":    "\xFD7zXZ\x00\x00\x00\xFF\x12\xD9\x41\x00\x00\x00\x00\x1C\xDF\x44\x21\x06\x72\x9E\x7A\x01\x00\x00\x00\x00\x00YZ",
	}
	store := callerStore(t)
	path, summary := callerSummary(t, store)
	for _, failure := range callerFailures {
		expect := func(what string, err error) {
			if !errors.Is(err, failure) {
				t.Errorf("%s: got %v, want %v", what, err, failure)
			}
		}
		for name, read := range callerReads(t.Context(), store) {
			for kind, text := range inputs {
				expect(name+" of "+kind, read(rdfsum.InputOptions{Stdin: callerFailingAfter(text, failure), SkipInvalid: true}))
			}
		}
		patch := rdfsum.InputOptions{Stdin: callerFailingAfter("D "+callerGraph+padding, failure)}
		expect("patch", callerError(store.Update(t.Context(), rdfsum.Changes{Patches: []string{"-"}, Input: patch})))
		options := rdfsum.DiffOptions{Stdin: callerFailingAfter(summary+padding, failure)}
		expect("diff", callerError(rdfsum.Diff(t.Context(), io.Discard, path, "-", options, callerConfig)))
	}
}

func TestAFailingOutputFailsTheOperation(t *testing.T) {
	ctx, store := t.Context(), callerStore(t)
	path, _ := callerSummary(t, store)
	for want, w := range callerBadWriters() {
		results := map[string]error{
			"summary": callerError(store.Summarize(ctx, w, rdfsum.SummaryOptions{K: 1})),
			"members": callerError(store.Summarize(ctx, io.Discard, rdfsum.SummaryOptions{K: 1, Members: w})),
			"dump":    store.Dump(ctx, w),
		}
		for _, format := range []rdfsum.SchemaFormat{rdfsum.SchemaSHACL, rdfsum.SchemaShEx, rdfsum.SchemaVoID, rdfsum.SchemaDOT, rdfsum.SchemaHTML} {
			results[string(format)] = callerError(store.Schema(ctx, w, rdfsum.SchemaOptions{Format: format}))
		}
		for form, json := range map[string]bool{"text": false, "JSON": true} {
			results["explain as "+form] = callerError(store.Explain(ctx, w, rdfsum.ExplainOptions{Terms: []string{"<x:a>"}, K: 1, JSON: json}))
			results["diff as "+form] = callerError(rdfsum.Diff(ctx, w, path, path, rdfsum.DiffOptions{JSON: json}, callerConfig))
		}
		for name, err := range results {
			if !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", name, err, want)
			}
		}
	}
}

func TestABlockedStdinDoesNotHoldUpACancelledIngest(t *testing.T) {
	store := callerStore(t)
	for _, text := range []string{"", strings.Repeat(callerTriples, 1000), "@prefix x: <x:> ." + strings.Repeat("x:c x:p x:d .\n", 5000)} {
		ctx, cancel := context.WithCancelCause(t.Context())
		returned, filled := make(chan struct{}), make(chan struct{})
		stdin := io.MultiReader(strings.NewReader(text), callerReader(func(buffer []byte) (int, error) {
			defer close(filled)
			cancel(io.EOF)
			<-returned
			clear(buffer) // this faults if the buffer was unmapped
			return len(buffer), nil
		}))
		if _, err := store.Ingest(ctx, []string{"-"}, rdfsum.InputOptions{Stdin: stdin}); !errors.Is(err, io.EOF) {
			t.Errorf("got %v, want the cause of the cancellation", err)
		}
		close(returned)
		<-filled
		callerAwaitGoroutines(t)
	}
}

func TestABlockedStdinDoesNotHoldUpASyntaxError(t *testing.T) {
	blocked, release := io.Pipe()
	// This is more than one chunk and less than two.
	text := callerTriples + "bad\n" + strings.Repeat(callerTriples, 7000)
	options := rdfsum.InputOptions{Stdin: io.MultiReader(strings.NewReader(text), blocked), Format: rdfsum.NTriples}
	if _, err := callerStore(t).Ingest(t.Context(), []string{"-"}, options); err == nil || !strings.Contains(err.Error(), "standard input:3:1") {
		t.Errorf("got %v, want the error in line 3", err)
	}
	callerMust(t, release.Close())
	callerAwaitGoroutines(t)
}

// callerAwaitGoroutines fails if a goroutine stays in the code that reads input.
func callerAwaitGoroutines(t *testing.T) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	for range 3000 {
		if !bytes.Contains(stacks[:runtime.Stack(stacks, true)], []byte("rdfsum/ingest/")) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("a goroutine stayed behind:\n%s", stacks[:runtime.Stack(stacks, true)])
}
