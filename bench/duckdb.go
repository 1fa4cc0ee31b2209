package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

const duckDBPackage = "@duckdb/node-api"

func (h *harness) duckDBDir() string { return filepath.Join(h.module, "bench", "duckdb") }

// installDuckDB installs the pinned version unless it is there, and describes it.
func (h *harness) installDuckDB(ctx context.Context) (string, error) {
	node, err := toolOutput(ctx, "", "node", "--version")
	if err != nil {
		return "", fmt.Errorf("the comparison with DuckDB needs Node.js and npm: %w", err)
	}
	var wanted, installed nodePackage
	if err := readJSON(filepath.Join(h.duckDBDir(), "package.json"), &wanted); err != nil {
		return "", err
	}
	version := wanted.Dependencies[duckDBPackage]
	err = readJSON(filepath.Join(h.duckDBDir(), "node_modules", duckDBPackage, "package.json"), &installed)
	if err != nil || installed.Version != version {
		h.log.Print("installing DuckDB")
		if _, err := toolOutput(ctx, h.duckDBDir(), "npm", "ci", "--no-audit", "--no-fund"); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("DuckDB %s on Node.js %s", version, node), nil
}

type nodePackage struct {
	Version      string            `json:"version"`
	Dependencies map[string]string `json:"dependencies"`
}

// runDuckDB summarizes the dump in SQL. An empty memory is DuckDB's default.
func (h *harness) runDuckDB(ctx context.Context, d dump, k int, memory string) (spent cost, found counts, err error) {
	if err := h.prepare(ctx, d); err != nil {
		return spent, found, err
	}
	args := []string{filepath.Join(h.duckDBDir(), "summarize.mjs"), d.path, strconv.Itoa(k), h.summaryPath(), "types"}
	if memory != "" {
		args = append(args, memory)
	}
	var stdout bytes.Buffer
	cmd := exec.CommandContext(ctx, "node", args...)
	cmd.Stdout = &stdout
	cmd.Env = append(os.Environ(), "TMPDIR="+h.runDir()) // both sides spill to the same disk
	if spent, err = measure(cmd, nil); err != nil {
		return spent, found, err
	}
	h.log.Printf("%s: DuckDB: %s s, %s", d.name, seconds(spent.seconds), size(spent.peakBytes))
	if err := json.Unmarshal(stdout.Bytes(), &found); err != nil {
		return spent, found, fmt.Errorf("the output of summarize.mjs: %w", err)
	}
	return spent, found, nil
}

func readJSON[T report | nodePackage](path string, into *T) error {
	encoded, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(encoded, into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
