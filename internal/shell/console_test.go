package shell

import (
	"strings"
	"testing"
	"time"

	"github.com/rdfsum/rdfsum"
)

// readFor shows the progress of reading 100 MiB at 2 MiB a second, on a clock of its own.
func readFor(seconds int64, columns func() int) (*Console, *strings.Builder) {
	var out strings.Builder
	var clock time.Time
	c := &Console{program: "rdfsum", out: &out, columns: columns, now: func() time.Time { return clock }}
	for second := range seconds + 1 {
		clock = time.Time{}.Add(time.Duration(second) * time.Second)
		c.Progress(rdfsum.Progress{Stage: "reading", Unit: "bytes", Done: second * 2 << 20, Total: 100 << 20})
	}
	return c, &out
}

func TestLogGetsAPlainLineNowAndThen(t *testing.T) {
	_, out := readFor(25, nil)
	if want := "rdfsum: reading: 20%, 2.0 MiB/s, 40s left\nrdfsum: reading: 40%, 2.0 MiB/s, 30s left\n"; out.String() != want {
		t.Errorf("got %q", out)
	}
}

func TestTerminalGetsABarThatMakesWayForTheClosingLine(t *testing.T) {
	c, out := readFor(25, func() int { return 72 })
	c.Notice("done")
	const bar = "reading [==========          ] 50%, 2.0 MiB/s, 25s left"
	if !strings.HasSuffix(out.String(), "\r"+bar+"\r"+strings.Repeat(" ", len(bar))+"\rrdfsum: done\n") {
		t.Errorf("got %q", out)
	}
}

func TestBarNeverFillsTheLastColumn(t *testing.T) {
	for columns := 1; columns < 120; columns++ {
		_, out := readFor(3, func() int { return columns })
		for bar := range strings.SplitSeq(out.String(), "\r") {
			if len(bar) >= columns {
				t.Fatalf("%q in %d columns", bar, columns)
			}
		}
	}
}

func TestRateStartsAfreshWithEachStage(t *testing.T) {
	c, _ := readFor(5, nil)
	for second, done := range []int64{1_000_000, 2_500_000} {
		c.pace.observe(rdfsum.Progress{Stage: "level 1", Unit: "nodes", Done: done}, c.now().Add(time.Duration(second)*time.Second))
	}
	if got := c.pace.line(); got != "level 1: 2.5M nodes, 1.5M nodes/s" {
		t.Errorf("got %q", got)
	}
}
