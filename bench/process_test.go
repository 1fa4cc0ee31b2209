//go:build linux || darwin

package main

import (
	"bytes"
	"io"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum/bench/internal/dumps"
)

func TestChildPeakLeavesOutWhatTheHarnessOnceHeld(t *testing.T) {
	const held = 256 << 20
	runtime.KeepAlive(bytes.Repeat([]byte{1}, held))
	spent, err := measure(exec.CommandContext(t.Context(), "true"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if spent.peakBytes <= 0 || spent.peakBytes >= held {
		t.Errorf("the peak of true is %s", size(spent.peakBytes))
	}
}

func TestFeedReachesStandardInput(t *testing.T) {
	var lines strings.Builder
	cmd := exec.CommandContext(t.Context(), "wc", "-l")
	cmd.Stdout = &lines
	if _, err := measure(cmd, streamedDump(dumps.Hub, 20_000).generate); err != nil {
		t.Fatal(err)
	}
	if got := strings.TrimSpace(lines.String()); got != "20000" {
		t.Errorf("the process read %s lines, want 20000", got)
	}
}

func TestProcessThatFailsWhileFedIsReportedInItsOwnWords(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "echo out of $((1+1)) disks >&2; exit 1")
	_, err := measure(cmd, streamedDump(dumps.Hub, 1_000_000).generate)
	if err == nil || !strings.Contains(err.Error(), "out of 2 disks") || strings.Contains(err.Error(), "broken pipe") {
		t.Errorf("got %v", err)
	}
}

func TestFeedThatFailsFailsTheMeasurement(t *testing.T) {
	if _, err := measure(exec.CommandContext(t.Context(), "cat"), func(io.Writer) error { return io.ErrUnexpectedEOF }); err == nil {
		t.Error("a short input passed for a whole one")
	}
}
