// Command bench measures rdfsum and prints Markdown tables:
//
//	go run ./bench [flags] [SUITE...]
//
// It times whole processes, one at a time. The suites that compare with DuckDB
// need Node.js and npm. To add a suite, write a function like those in suite_*.go
// and list it in suites.go.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

type options struct {
	binary, dir string
	runs        int
	triples     int // every suite's size is a multiple of this
	extraDumps  []string
}

func main() {
	var o options
	flag.StringVar(&o.binary, "binary", "", "measure the rdfsum at this `path` instead of building one")
	flag.StringVar(&o.dir, "dir", "", "keep and reuse the dumps in this `folder` (default: a temporary one)")
	flag.IntVar(&o.runs, "runs", 3, "paired runs behind each median")
	flag.IntVar(&o.triples, "triples", 10_000_000, "the base size `N`, of which every suite takes a multiple")
	flag.Func("extra", "add a row for this canonical N-Triples `file` to the duckdb suite (repeatable)", o.addExtraDump)
	flag.Usage = printUsage
	flag.Parse()

	suites, err := chooseSuites(flag.Args())
	if o.runs < 1 || o.triples < 1 {
		err = errors.Join(err, errors.New("-runs and -triples must be at least 1"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if err := run(o, suites); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (o *options) addExtraDump(path string) error {
	o.extraDumps = append(o.extraDumps, path)
	_, err := os.Stat(path)
	return err
}

func printUsage() {
	fmt.Fprint(os.Stderr, "usage: go run ./bench [flags] [SUITE...]\n\nSuites (* runs when none is named):\n")
	for _, s := range allSuites() {
		name := s.name
		if s.byDefault {
			name += " *"
		}
		fmt.Fprintf(os.Stderr, "  %-14s %s\n", name, s.purpose)
	}
	fmt.Fprint(os.Stderr, "\nFlags:\n")
	flag.PrintDefaults()
}

func run(o options, suites []suite) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	h, err := newHarness(ctx, o, os.Stdout, os.Stderr)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, h.close()) }()
	return h.runSuites(ctx, suites)
}
