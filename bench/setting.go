package main

import (
	"context"
	"debug/buildinfo"
	"fmt"
	"path/filepath"
	"runtime"
)

type machine struct {
	processor, kernel string
	memoryBytes       int64
}

// printSetting states what a reader needs to compare the figures with their own.
func (h *harness) printSetting(ctx context.Context) error {
	m, err := describeMachine()
	if err != nil {
		return err
	}
	t := newTable("Setting", "", "what", "which")
	t.add("processor", fmt.Sprintf("%s, %d usable cores", m.processor, runtime.GOMAXPROCS(0)))
	t.add("memory", size(m.memoryBytes))
	t.add("system", fmt.Sprintf("%s/%s %s", runtime.GOOS, runtime.GOARCH, m.kernel))
	t.add("rdfsum", binaryVersion(h.binary))
	// Go does not always stamp the commit into a binary, and a copy of the source may have none.
	if commit, err := toolOutput(ctx, h.module, "git", "describe", "--always", "--dirty"); err == nil {
		t.add("checkout", commit)
	}
	return t.print(h.tables)
}

func binaryVersion(path string) string {
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return filepath.Base(path) + ", version unknown"
	}
	return info.Main.Version + ", " + info.GoVersion
}
