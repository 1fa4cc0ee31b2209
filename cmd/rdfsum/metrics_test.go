//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/prometheus/common/expfmt"
)

// parseMetrics returns the values by gauge and label values, as in "rdfsum_level_blocks stats 2".
func parseMetrics(t *testing.T, path string) map[string]float64 {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	families, err := new(expfmt.TextParser).TextToMetricFamilies(bytes.NewReader(text))
	must(t, err)
	values := map[string]float64{}
	for name, family := range families {
		for _, series := range family.GetMetric() {
			key := name
			for _, label := range series.GetLabel() {
				key += " " + label.GetValue()
			}
			if _, repeated := values[key]; repeated || family.GetHelp() == "" || series.GetGauge() == nil || series.TimestampMs != nil {
				t.Errorf("%s is repeated, has no help, is no gauge or has a timestamp", key)
			}
			values[key] = series.GetGauge().GetValue()
		}
	}
	return values
}

// reportedFigures returns a report's numbers and truths by their paths, as in "levels.2.blocks".
func reportedFigures(path string, value any, figures map[string]float64) map[string]float64 {
	switch value := value.(type) {
	case float64:
		figures[path] = value
	case bool:
		figures[path] = map[bool]float64{true: 1}[value]
	case []any:
		for i, element := range value {
			reportedFigures(fmt.Sprint(path, ".", i), element, figures)
		}
	case map[string]any:
		for key, element := range value {
			reportedFigures(strings.TrimPrefix(path+"."+key, "."), element, figures)
		}
	}
	return figures
}

func TestMetricsAgreeWithTheReport(t *testing.T) {
	sample, err := filepath.Abs("../../testdata/library.nt")
	must(t, err)
	t.Chdir(t.TempDir())
	t.Setenv("RDFSUM_STORE", "store")
	must(t, os.WriteFile("new.nt", []byte("<x:s> <x:p> <x:o> .\n"), 0o644))
	const model = "--labels types --direction forward"
	for _, run := range []struct {
		args   []string
		status float64
		keys   map[string]string // the report's key for each series
	}{
		{[]string{"ingest", sample}, 0, map[string]string{"input_triples": "triples_read", "store_bytes tables": "table_bytes"}},
		{[]string{"summarize", "--k=2", "-o=old"}, 0, map[string]string{
			"summary_edges": "summary_edges", "k": "k", "level_blocks 2": "levels.2.blocks", "level_duration_seconds 1": "levels.1.seconds",
		}},
		{[]string{"stats", "--k=full", "--labels=none"}, 0, map[string]string{"stable_at_level": "stable_at", "kept_k " + model: "kept.0.k"}},
		{[]string{"schema", "--format=void"}, 0, map[string]string{"classes": "classes", "predicates": "predicates"}},
		{[]string{"update", "--add=new.nt"}, 0, map[string]string{
			"update_triples added": "added", "level_changed_nodes " + model + " 1": "models.0.levels.1.changed",
		}},
		{[]string{"explain", "x:s", "--k=1"}, 0, map[string]string{"level_reused 1": "levels.1.reused"}},
		{[]string{"summarize", "--k=2", "-o=new"}, 0, nil},
		{[]string{"diff", "old", "new", "--fail-on=any"}, 3, map[string]string{
			"diff_patterns added": "patterns.added", "diff_blocks added": "blocks_added",
		}},
		{[]string{"dump"}, 0, map[string]string{"run_written_bytes": "bytes_written"}},
		{[]string{"check"}, 0, map[string]string{"run_read_bytes": "bytes_read"}},
		{[]string{"drop"}, 0, map[string]string{"store_bytes levels": "level_bytes"}},
	} {
		command := exec.CommandContext(t.Context(), program, slices.Concat(run.args, []string{"--metrics=metrics", "--report=report"})...)
		if output, _ := command.CombinedOutput(); float64(command.ProcessState.ExitCode()) != run.status {
			t.Fatalf("%s: %.300s", run.args, output)
		}
		text, err := os.ReadFile("report")
		must(t, err)
		var report any
		must(t, json.Unmarshal(text, &report))
		figures, metrics := reportedFigures("", report, map[string]float64{}), parseMetrics(t, "metrics")
		want := map[string]float64{"run_exit_status": run.status, "triples": figures["triples"], "nodes": figures["nodes"]}
		for series, key := range run.keys {
			want[series] = figures[key]
		}
		for series, value := range want {
			name, labels, _ := strings.Cut(series, " ")
			if got, found := metrics[strings.TrimSpace("rdfsum_"+name+" "+run.args[0]+" "+labels)]; !found || got != value {
				t.Errorf("%s: %s is %v (found: %t), want %v", run.args, series, got, found, value)
			}
		}
	}
}

func TestMetricLabelsKeepTheirText(t *testing.T) {
	const value = " a\"b\\n\n# é,c=} "
	path := filepath.Join(t.TempDir(), "metrics")
	if commandOn(t, t.TempDir(), "check", "--metrics", path, "--metrics-label", "set="+value+"\xff").Run() == nil {
		t.Fatal("an empty folder passed the check")
	}
	if metrics := parseMetrics(t, path); metrics["rdfsum_run_exit_status check "+value+"\uFFFD"] != 1 {
		t.Errorf("got %v", metrics)
	}
}

func TestMetricsRecordASignal(t *testing.T) {
	path := filepath.Join(t.TempDir(), "metrics")
	command := commandOn(t, t.TempDir(), "ingest", "-", "--metrics", path)
	input, err := command.StdinPipe()
	must(t, err)
	must(t, command.Start())
	// More than a pipe holds: once it is taken, the run is under way.
	_, err = input.Write(bytes.Repeat([]byte("<x:s> <x:p> <x:o> .\n"), 200_000))
	must(t, err)
	must(t, command.Process.Signal(syscall.SIGTERM))
	if err := command.Wait(); parseMetrics(t, path)["rdfsum_run_exit_status ingest"] != 143 {
		t.Errorf("the metrics do not tell of: %v", err)
	}
}
