package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func diffCommand() *cli.Command {
	return &cli.Command{
		Name:      "diff",
		Usage:     "list the classes and patterns that differ between two summaries",
		ArgsUsage: "OLD NEW",
		Description: `Lists the classes and the (class, predicate, target) patterns that were added,
removed or changed in size, and counts the blocks added and removed. Both
summaries must have been made with the same options. They may be compressed,
and one may be - for standard input. No store is used.

Examples:
  rdfsum diff monday.nt tuesday.nt
  rdfsum diff monday.nt.zst tuesday.nt.zst --json --fail-on removed -o drift.json`,
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "write JSON in place of text"},
			&cli.StringFlag{Name: "fail-on", Usage: "exit with 3 on this `KIND` of class or pattern: added,\n" +
				"removed, or any of the two; sizes do not count"},
			prefixFlag(),
			shell.OutputFlag("the differences"),
		}, runFlags("the system's\ntemporary folder")),
		Action: action(planDiff),
	}
}

func planDiff(c *cli.Context) (p plan, err error) {
	if c.NArg() != 2 {
		return p, shell.UsageErrorf("diff: takes two summaries, but got %d; run rdfsum diff OLD NEW", c.NArg())
	}
	failOn := c.String("fail-on")
	if !slices.Contains([]string{"", "added", "removed", "any"}, failOn) {
		return p, shell.UsageErrorf("--fail-on: %q is not a kind of drift; give added, removed or any", failOn)
	}
	options := rdfsum.DiffOptions{JSON: c.Bool("json")}
	if options.Prefixes, err = parsePrefixes(c); err != nil {
		return p, err
	}
	p.use = noStore
	if c.IsSet("o") || options.JSON || !figuresOnStandardOutput(c) {
		p.outputFlags = []string{"o"}
	}
	p.inputs, err = shell.ParseInputs(c, c.Args().Slice())
	p.work = func(ctx context.Context, v *invocation) (string, error) { return diff(ctx, v, options, failOn) }
	return p, err
}

func diff(ctx context.Context, v *invocation, options rdfsum.DiffOptions, failOn string) (string, error) {
	options.Stdin = v.inputOptions(ctx).Stdin
	report, err := rdfsum.Diff(ctx, cmp.Or(v.output("o"), io.Discard), v.inputs.Paths[0], v.inputs.Paths[1], options, v.config)
	if err != nil {
		return "", err
	}
	v.report.diff = &report
	classes, patterns := report.Classes, report.Patterns
	var found []string
	if classes.Added+patterns.Added > 0 && (failOn == "added" || failOn == "any") {
		found = append(found, classesAndPatterns(classes.Added, patterns.Added)+" added")
	}
	if classes.Removed+patterns.Removed > 0 && (failOn == "removed" || failOn == "any") {
		found = append(found, classesAndPatterns(classes.Removed, patterns.Removed)+" removed")
	}
	if len(found) > 0 {
		v.verdict = fmt.Errorf("%w: %s (--fail-on %s)", shell.ErrDrift, strings.Join(found, ", "), failOn)
	}
	return "listed " + classesAndPatterns(classes.Added+classes.Removed+classes.Changed,
		patterns.Added+patterns.Removed+patterns.Changed), nil
}

func classesAndPatterns(classes, patterns int64) string {
	return shell.Count(classes, "class") + " and " + shell.Count(patterns, "pattern")
}
