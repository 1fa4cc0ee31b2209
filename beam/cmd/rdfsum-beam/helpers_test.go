package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/beam/internal/driver"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/internal/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func command(t *testing.T, role string, arguments ...string) *exec.Cmd {
	t.Helper()
	testenv.Require(t, "a network namespace (unshare and ip)", errNotIsolated)
	self, err := os.Executable()
	check(t, err)
	c := exec.CommandContext(t.Context(), self, arguments...)
	c.Env, c.Dir = append(os.Environ(), roleVariable+"="+role, "TMPDIR="+t.TempDir()), t.TempDir()
	return c
}

// failure runs rdfsum-beam, expects a status, and returns its last line.
func failure(t *testing.T, status int, arguments ...string) string {
	t.Helper()
	c := command(t, "driver", append([]string{"summarize"}, arguments...)...)
	output, _ := c.CombinedOutput()
	if c.ProcessState.ExitCode() != status {
		t.Fatalf("%q: status %d, want %d: %s", arguments, c.ProcessState.ExitCode(), status, output)
	}
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return lines[len(lines)-1]
}

func saved(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func content(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(localPath(path))
	check(t, err)
	return string(text)
}

// A trial is one request to both engines.
type trial struct {
	rdfsum.SummaryOptions
	rdfsum.InputOptions
	inputs []string
}

func (tr trial) arguments() []string {
	arguments := []string{"summarize", "--k", strings.Replace(strconv.Itoa(tr.K), "-1", "full", 1)}
	for flag, values := range map[string][]string{
		"--labels": {string(tr.Model.Labels)}, "--direction": {string(tr.Model.Direction)}, "--graph": tr.Graphs, "--base": {tr.Base},
		"--type-predicate": tr.Model.TypePredicates, "--ignore-predicate": tr.Model.IgnoredPredicates,
	} {
		for _, value := range values {
			if value != "" {
				arguments = append(arguments, flag, value)
			}
		}
	}
	return append(append(arguments, fmt.Sprint("--edge-counts=", tr.EdgeCounts), fmt.Sprint("--skip-invalid=", tr.SkipInvalid),
		fmt.Sprint("--strict=", tr.Strict), fmt.Sprint("--shared-blank-nodes=", tr.SharedBlankNodes)), tr.inputs...)
}

type result struct {
	summary, members, rejects string
	rdfsum.Stats
	rdfsum.InputReport
	rdfsum.SummaryReport
}

// onOneMachine returns what rdfsum makes of a trial.
func (tr trial) onOneMachine(t *testing.T) (r result, err error) {
	t.Helper()
	store, err := rdfsum.Create(filepath.Join(t.TempDir(), "store"), rdfsum.Config{Memory: 512 << 20})
	check(t, err)
	defer func() { check(t, store.Close()) }()
	var summary, members, rejects bytes.Buffer
	var paths []string
	for _, path := range tr.inputs {
		paths = append(paths, localPath(path))
	}
	tr.Members, tr.Rejects = &members, &rejects
	if r.InputReport, err = store.Ingest(t.Context(), paths, tr.InputOptions); err == nil {
		r.SummaryReport, err = store.Summarize(t.Context(), &summary, tr.SummaryOptions)
	}
	r.summary, r.members, r.rejects, r.Stats = summary.String(), members.String(), rejects.String(), store.Stats()
	return r, err
}

func sortedLines(text string) string { return strings.Join(slices.Sorted(strings.Lines(text)), "") }

func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got\n%.1500s\nwant\n%.1500s", what, got, want)
	}
}

// agree runs a trial on Beam with more flags, and expects rdfsum's outputs and figures.
func (tr trial) agree(t *testing.T, flags ...string) (report driver.Report) {
	t.Helper()
	want, err := tr.onOneMachine(t)
	check(t, err)
	c := command(t, "driver", slices.Concat(tr.arguments(), []string{"-o", "summary", "--members", "members", "--report", "report"}, flags)...)
	if tr.SkipInvalid {
		c.Args = append(c.Args, "--rejects", "rejects")
	}
	if output, err := c.CombinedOutput(); err != nil {
		t.Fatalf("%q: %v: %s", c.Args[1:], err, output)
	}
	same(t, "summary", content(t, filepath.Join(c.Dir, "summary")), want.summary)
	same(t, "members", sortedLines(content(t, filepath.Join(c.Dir, "members"))), sortedLines(want.members))
	if tr.SkipInvalid {
		same(t, "rejects", sortedLines(content(t, filepath.Join(c.Dir, "rejects"))), sortedLines(want.rejects))
	}
	if _, err := os.Stat(filepath.Join(c.Dir, "summary.work")); err == nil {
		t.Error("the default work folder is still there")
	}

	check(t, json.Unmarshal([]byte(content(t, filepath.Join(c.Dir, "report"))), &report))
	same(t, "figures", fmt.Sprint(report.Triples, report.Nodes, report.InputReport, report.K, report.Blocks, report.SummaryEdges),
		fmt.Sprint(want.Triples, want.Nodes, want.InputReport, want.K, want.Blocks, want.SummaryEdges))
	if (report.StableAt == nil) != (want.StableAt == nil) || want.StableAt != nil && *report.StableAt != *want.StableAt {
		t.Errorf("stable at %v, want %v", report.StableAt, want.StableAt)
	}
	for i, level := range report.Levels {
		same(t, fmt.Sprint("level ", i), fmt.Sprint(level.Blocks, level.MaxSignature), fmt.Sprint(want.Levels[i].Blocks, want.Levels[i].MaxSignature))
	}
	return report
}

func iri(name string) string { return "<http://example.org/" + name + ">" }

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomLines have cycles, repeats, hubs and every kind of term.
func randomLines(r *rand.Rand, size int) string {
	resource := func() string {
		return pick(r, iri("n0"), fmt.Sprint("_:b", r.IntN(4)), iri(fmt.Sprint("n", r.IntN(size))), iri(fmt.Sprint("n", r.IntN(size))))
	}
	var text strings.Builder
	for range 2 * size {
		object := pick(r, resource(), resource(), resource(), iri(pick(r, "A", "B")), "<<( _:b0 "+iri("p")+` "said" )>>`,
			fmt.Sprintf(`"%d \""%s`, r.IntN(3), pick(r, "", "@EN", "@ar--rtl", "^^"+term.XSDInteger)))
		line := resource() + " " + pick(r, iri("p"), iri("p"), iri("q"), iri("kind"), term.RDFType) + " " + object + " ." + pick(r, "\n", "\r\n")
		text.WriteString(strings.Repeat(line, 1+r.IntN(10)/9))
	}
	return text.String()
}

// chain has a node for each level up to its length.
func chain(length int) string {
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, "%s %s %s .\n", iri(fmt.Sprint(i)), iri("next"), iri(fmt.Sprint(i+1)))
	}
	return text.String()
}
