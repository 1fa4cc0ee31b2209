//go:build linux || darwin

package main

import (
	"os"
	"strings"
	"testing"
)

func TestSuiteMeasuresTheRealCommandAndLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	var tables, progress strings.Builder
	h, err := newHarness(t.Context(), options{dir: dir, runs: 1, triples: 100}, &tables, &progress)
	if err != nil {
		t.Fatal(err)
	}
	if err := runScaleCatalogSuite(t.Context(), h); err != nil {
		t.Error(err)
	}
	for _, want := range []string{"| distinct triples | 5,000 |", "| 0 | 11 |"} {
		if !strings.Contains(tables.String(), want) {
			t.Errorf("no %q in\n%s%s", want, &tables, &progress)
		}
	}
	if err := h.close(); err != nil {
		t.Fatal(err)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}
