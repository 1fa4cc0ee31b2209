// Package testenv finds the public test data that is kept outside the module.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Shared returns a path within the folder "shared" beside the module's root.
// If it is missing, the test is skipped, so that a fresh clone passes; with
// CI=true it fails, so that a lost folder cannot pass for success.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(filepath.Dir(moduleRoot(t)), "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("shared test data is required when CI=true: %v", err)
		}
		t.Skipf("shared test data is missing: %v", err)
	}
	return path
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod in or above the test's working directory")
		}
		dir = parent
	}
}
