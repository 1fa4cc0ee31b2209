//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func commandOn(t *testing.T, store string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "rdfsum", slices.Concat(args, []string{"--quiet", "--store", store})...)
}

func sortedOutput(t *testing.T, store string, args ...string) []string {
	t.Helper()
	output, err := commandOn(t, store, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %.300s", args, err, output)
	}
	return slices.Sorted(strings.Lines(string(output)))
}

func writeGraph(t *testing.T, r *rand.Rand, triples int) string {
	t.Helper()
	var text []byte
	for range triples {
		text = fmt.Appendf(text, "<x:n%d> <x:p%d> <x:n%d> .\n", r.IntN(triples), r.IntN(3), r.IntN(triples))
	}
	path := filepath.Join(t.TempDir(), "graph.nt")
	must(t, os.WriteFile(path, text, 0o644))
	return path
}

func TestKilledCommandLeavesTheOldOrTheNewGraph(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	original, other := filepath.Join(t.TempDir(), "store"), writeGraph(t, r, 2000)
	sortedOutput(t, original, "ingest", writeGraph(t, r, 3000))
	sortedOutput(t, original, "stats", "--k", "1")
	before := sortedOutput(t, original, "dump")
	copyStore := func() string {
		store := filepath.Join(t.TempDir(), "store")
		must(t, os.CopyFS(store, os.DirFS(original)))
		return store
	}
	kills, victims := 8, [][]string{{"update", "--add", other}, {"ingest", other}, {"summarize", "--k", "4"}}
	if testing.Short() {
		kills, victims = 1, victims[:1]
	}
	for _, args := range victims {
		// A whole run only tells over how long to spread the kills.
		store, started := copyStore(), time.Now()
		sortedOutput(t, store, args...)
		whole := time.Since(started)
		after := sortedOutput(t, store, "dump")
		for kill := range kills {
			store := copyStore()
			victim := commandOn(t, store, args...)
			must(t, victim.Start())
			time.Sleep(time.Duration(r.Float64() * float64(whole)))
			_ = victim.Process.Kill() // it may have finished
			finished := victim.Wait() == nil
			sortedOutput(t, store, "check")
			if got := sortedOutput(t, store, "dump"); !slices.Equal(got, after) && (finished || !slices.Equal(got, before)) {
				t.Fatalf("%s, kill %d: %d triples, want the %d old or the %d new", args[0], kill, len(got), len(before), len(after))
			}
		}
	}
}
