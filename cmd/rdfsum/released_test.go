package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

var record = flag.String("record", "", "at a release, write its commands, flags and keys to this `file`")

// Scripts rely on every line of the fixture. A later release may only add to them.
func TestReleasedCommandsFlagsAndKeysRemain(t *testing.T) {
	facts := slices.Concat(flagFacts(), outputFacts(t))
	slices.Sort(facts)
	facts = slices.Compact(facts)
	if *record != "" {
		if err := os.WriteFile(*record, []byte(strings.Join(facts, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		t.Skip("recorded, not compared")
	}
	for line := range strings.Lines(textOf(t, "testdata/released.golden")) {
		if fact := strings.TrimSpace(line); !slices.Contains(facts, fact) {
			t.Errorf("no longer holds: %s", fact)
		}
	}
}

func flagFacts() (facts []string) {
	for _, command := range commands() {
		facts = append(facts, fmt.Sprintf("command %s arguments=%t", command.Name, command.ArgsUsage != ""))
		for _, f := range command.Flags {
			kind := "switch"
			if list, ok := f.(cli.DocGenerationSliceFlag); ok && list.IsSliceFlag() {
				kind = "values"
			} else if single := f.(cli.DocGenerationFlag); single.TakesValue() {
				kind = fmt.Sprintf("value default=%q", single.GetValue())
			}
			for _, name := range f.Names() {
				facts = append(facts, fmt.Sprintf("flag %s --%s %s", command.Name, name, kind))
			}
		}
	}
	return facts
}

// Between these graphs, a class and a pattern are added, removed and changed.
const (
	oldGraph = `<x:a> a <x:Kept>; <x:p> <x:b>, "text" . <x:b> a <x:Gone>; <x:p> <x:c> . <x:d> a <x:Kept>; <x:p> <x:c> .`
	newGraph = `<x:a> a <x:Kept>; <x:p> <x:b>, "text", "more" . <x:b> a <x:New> . <x:d> a <x:Kept> . <x:e> a <x:Kept>; <x:p> "text" .`
)

var (
	sampleLine = regexp.MustCompile(`(?m)^(\w+)\{(.*)\} `)
	labelPair  = regexp.MustCompile(`(\w+)="([^"]*)"`)
)

// outputFacts runs every command that has a report.
func outputFacts(t *testing.T) (facts []string) {
	dir := t.TempDir()
	for name, text := range map[string]string{"old.ttl": oldGraph, "new.ttl": newGraph} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, line := range []string{
		"ingest old.ttl", "summarize -o old.nt", "summarize new.ttl -o new.nt", "stats", "stats --k full",
		"schema --format shacl", "schema new.ttl --format html", "explain --json <x:a>", "explain --json <x:a> <x:d>",
		"explain --json <x:a> <x:b>", "diff --json old.nt new.nt", "dump", "update --add new.ttl", "check --store rdfsum.store", "drop --all",
	} {
		words := strings.Fields(line)
		run := exec.CommandContext(t.Context(), "rdfsum", append(words, "--report", "report", "--metrics", "metrics")...)
		run.Dir, run.Env = dir, append(os.Environ(), "RDFSUM_STORE=")
		output, err := run.Output()
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		facts = append(facts, keyFacts(t, "report "+words[0]+" ", []byte(textOf(t, filepath.Join(dir, "report"))))...)
		if slices.Contains(words, "--json") {
			facts = append(facts, keyFacts(t, "json "+words[0]+" ", output)...)
		}
		for _, sample := range sampleLine.FindAllStringSubmatch(textOf(t, filepath.Join(dir, "metrics")), -1) {
			for _, label := range labelPair.FindAllStringSubmatch(sample[2], -1) {
				facts = append(facts, fmt.Sprintf("metric %s %s", sample[1], label[0]))
			}
		}
	}
	// A summary states its options, and so the defaults that no flag has as its value.
	for line := range strings.Lines(textOf(t, filepath.Join(dir, "old.nt"))) {
		if option, ok := strings.CutPrefix(line, "<urn:rdfsum:summary> "); ok {
			facts = append(facts, "summary "+strings.TrimSpace(option))
		}
	}
	return facts
}

// keyFacts gives the path and the type of each value in a JSON text.
func keyFacts(t *testing.T, path string, text json.RawMessage) (facts []string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	var scalar any
	switch {
	case string(text) == "null":
		return []string{path + " null"}
	case json.Unmarshal(text, &object) == nil:
		for key, value := range object {
			facts = append(facts, keyFacts(t, path+"."+key, value)...)
		}
		return facts
	case json.Unmarshal(text, &list) == nil:
		for _, value := range list {
			facts = append(facts, keyFacts(t, path+"[]", value)...)
		}
		return append(facts, path+" list")
	case json.Unmarshal(text, &scalar) != nil:
		t.Fatalf("%s: no JSON: %s", path, text)
	}
	return []string{fmt.Sprintf("%s %T", path, scalar)}
}

func textOf(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
