//go:build unix

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A process is rdfsum in an empty folder that also takes its temporary files.
type process struct {
	*exec.Cmd
	stdin  io.WriteCloser
	stdout io.ReadCloser
	stderr strings.Builder
}

// startFed returns once the process is reading: it has taken more than a pipe holds.
func startFed(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "rdfsum", args...)}
	p.Dir, p.Env, p.Stderr = dir, append(os.Environ(), "TMPDIR="+dir, "RDFSUM_STORE="), &p.stderr
	var err error
	p.stdin, err = p.StdinPipe()
	must(t, err)
	p.stdout, err = p.StdoutPipe()
	must(t, err)
	must(t, p.Start())
	var dump []byte
	for i := range 40_000 {
		dump = fmt.Appendf(dump, "<http://example.org/s%d> <http://example.org/p> \"%[1]d\" .\n", i)
	}
	_, err = p.stdin.Write(dump)
	must(t, err)
	return p
}

func (p *process) expectEnd(t *testing.T, status int, message string) {
	t.Helper()
	err := p.Wait()
	if got := p.stderr.String(); p.ProcessState.ExitCode() != status || !strings.HasPrefix(got, message) || message == "" && got != "" {
		t.Errorf("got %v and %q, want status %d and %q", err, got, status, message)
	}
	if left, _ := filepath.Glob(filepath.Join(p.Dir, "*")); len(left) > 0 {
		t.Errorf("it left %q", left)
	}
}

func TestSignalCleansUpWhileWaitingForInput(t *testing.T) {
	for signal, args := range map[syscall.Signal][]string{
		syscall.SIGINT:  {"ingest", "-", "--report", "report.json"},
		syscall.SIGTERM: {"summarize", "-", "-o", "summary.nt", "--members", "members.nt"},
	} {
		p := startFed(t, t.TempDir(), args...)
		must(t, p.Process.Signal(signal))
		p.expectEnd(t, 128+int(signal), "rdfsum: stopped by a signal")
	}
}

func startWritingMembers(t *testing.T) *process {
	t.Helper()
	p := startFed(t, t.TempDir(), "summarize", "-", "-o", "summary.nt", "--members", "-")
	must(t, p.stdin.Close())
	_, err := p.stdout.Read(make([]byte, 1))
	must(t, err)
	return p
}

func TestSignalCleansUpWhileOutputIsNotRead(t *testing.T) {
	p := startWritingMembers(t)
	must(t, p.Process.Signal(syscall.SIGTERM))
	p.expectEnd(t, 143, "rdfsum: stopped by a signal")
}

func TestClosedPipeEndsQuietlyAndCleansUp(t *testing.T) {
	p := startWritingMembers(t)
	must(t, p.stdout.Close())
	p.expectEnd(t, 141, "")
}

func TestNextRunClearsWhatAKillLeft(t *testing.T) {
	dir := t.TempDir()
	killed := startFed(t, dir, "summarize", "-", "-o", "monday.nt", "--temp-dir", t.TempDir())
	must(t, killed.Process.Kill())
	_ = killed.Wait() // it reports the kill
	if left, _ := filepath.Glob(filepath.Join(dir, ".rdfsum-partial-*")); len(left) != 1 {
		t.Fatalf("the kill left %q", left)
	}
	next := startFed(t, dir, "summarize", "-", "-o", "tuesday.nt", "--quiet")
	must(t, next.stdin.Close())
	must(t, next.Wait())
	if left, _ := filepath.Glob(filepath.Join(dir, "*")); len(left) != 1 || filepath.Base(left[0]) != "tuesday.nt" {
		t.Errorf("the folder holds %q", left)
	}
}
