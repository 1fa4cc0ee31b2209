// Package testenv finds the public test data and tools that are kept outside the module.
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
	_, err := os.Stat(path)
	Require(t, "shared test data", err)
	return path
}

// Require ends the test as Shared does, if err says that something is missing.
func Require(t testing.TB, what string, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("%s is required when CI=true: %v", what, err)
	} else if err != nil {
		t.Skipf("%s is missing: %v", what, err)
	}
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "internal", "testenv")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("the test's working directory is not within the project")
		}
		dir = parent
	}
}
