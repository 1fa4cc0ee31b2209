package test

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rdfsum/rdfsum"
)

// A heldWriter keeps its operation running from the first write until it is released.
type heldWriter struct {
	holding, released context.Context
	hold, release     context.CancelFunc
}

func newHeldWriter(t *testing.T) (w heldWriter) {
	w.holding, w.hold = context.WithCancel(t.Context())
	w.released, w.release = context.WithCancel(t.Context())
	return w
}

func (w heldWriter) Write(text []byte) (int, error) {
	w.hold()
	<-w.released.Done()
	return len(text), nil
}

func inBackground(call func() error) <-chan error {
	result := make(chan error, 1)
	go func() { result <- call() }()
	return result
}

// dumpUntilProgress holds a dump until its Progress callback has called the function, then uses the store again.
func dumpUntilProgress(t *testing.T, progress func(*rdfsum.Store)) error {
	var store *rdfsum.Store
	w := newHeldWriter(t)
	store, err := rdfsum.Create(t.TempDir(), rdfsum.Config{Progress: func(rdfsum.Progress) {
		if w.holding.Err() != nil && w.released.Err() == nil {
			defer w.release()
			progress(store)
		}
	}})
	check(t, err)
	ingestText(t, store, ntriplesOf(paperGraph()))
	err = store.Dump(t.Context(), w)
	check(t, errors.Join(store.Dump(t.Context(), io.Discard), store.Close()))
	return err
}

func TestGoroutinesMayShareAStore(t *testing.T) {
	store := storeOf(t, ample, paperGraph())
	engineOf(store).SetPolicy(alwaysMaintain)
	want, _ := summaryOf(t, store, rdfsum.SummaryOptions{K: 2})
	extra := fileWith(t, triple{iri("1"), iri("l"), iri("new")}.String())
	calls := operationsOn(t.Context(), store)
	calls["Update"] = func() error {
		return errorOf(store.Update(t.Context(), rdfsum.Changes{DeleteNodes: []string{iri("new")}, Add: extra}))
	}

	var operations, watcher sync.WaitGroup
	running, stop := context.WithCancel(t.Context())
	watcher.Go(func() {
		for running.Err() == nil {
			if more := store.Stats().Triples - int64(len(paperGraph())); more != 0 && more != 1 {
				t.Errorf("Stats shows a graph that never was, with %d more triples", more)
				return
			}
		}
	})
	for name, call := range calls {
		operations.Go(func() {
			for range 3 {
				if err := call(); err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
		})
	}
	operations.Wait()
	stop()
	watcher.Wait()

	check(t, store.Check(t.Context()))
	mustUpdate(t, store, rdfsum.Changes{Delete: extra})
	got, _ := summaryOf(t, store, rdfsum.SummaryOptions{K: 2})
	sameText(t, got, want)
}

func TestOperationsTakeTurnsAndCloseWaits(t *testing.T) {
	dir, w := t.TempDir(), newHeldWriter(t)
	store, err := rdfsum.Create(dir, rdfsum.Config{})
	check(t, err)
	ingestText(t, store, ntriplesOf(paperGraph()))
	running := inBackground(func() error { return store.Dump(t.Context(), w) })
	<-w.holding.Done()

	impatient, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	for name, call := range operationsOn(impatient, store) {
		if err := call(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s beside another operation: %v", name, err)
		}
	}
	if got := store.Stats().Triples; got != int64(len(paperGraph())) {
		t.Errorf("Stats has %d triples", got)
	}

	waiting := inBackground(func() error { return store.Check(t.Context()) })
	closing := inBackground(store.Close)
	if err := <-waiting; !errors.Is(err, rdfsum.ErrClosed) {
		t.Errorf("an operation that waited at Close: %v", err)
	}
	if _, err := rdfsum.Open(dir, rdfsum.Config{}); len(closing) > 0 || !errors.Is(err, rdfsum.ErrInUse) {
		t.Errorf("Close did not wait for the operation; Open gives %v", err)
	}
	w.release()
	check(t, errors.Join(<-running, <-closing))
}

func TestProgressMayCallStats(t *testing.T) {
	var seen rdfsum.Stats
	check(t, dumpUntilProgress(t, func(store *rdfsum.Store) { seen = store.Stats() }))
	if seen.Triples != int64(len(paperGraph())) {
		t.Errorf("Stats gave %+v", seen)
	}
}

func TestPanicInProgressFailsOnlyItsOperation(t *testing.T) {
	err := dumpUntilProgress(t, func(*rdfsum.Store) { panic("no bar to draw") })
	if err == nil || !strings.Contains(err.Error(), "Config.Progress panicked: no bar to draw") || !strings.Contains(err.Error(), t.Name()) {
		t.Errorf("got %v, want the panic and its stack", err)
	}
}
