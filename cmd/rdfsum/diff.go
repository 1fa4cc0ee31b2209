package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func diffCommand() *cli.Command {
	return newCommand(noStore, planDiff, &cli.Command{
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
		Flags: []cli.Flag{
			jsonFlag(),
			shell.OneOf("fail-on", "exit with 3 on this `KIND` of class or pattern:\n%s; sizes do not count", shell.Choices{"added", "removed", "any"}),
			prefixFlag(),
			shell.OutputFlag("the differences"),
		},
	})
}

func planDiff(p *shell.Parser, v *invocation) work {
	if p.NArg() != 2 {
		p.Refuse("diff: takes two summaries, but got %d; run rdfsum diff OLD NEW", p.NArg())
	}
	options := rdfsum.DiffOptions{JSON: p.Bool("json"), Prefixes: parsePrefixes(p)}
	v.inputs, v.textGivesWay = p.Inputs(p.Args().Slice(), ""), !options.JSON
	return func(ctx context.Context) (string, error) { return diff(ctx, v, options, p.String("fail-on")) }
}

func diff(ctx context.Context, v *invocation, options rdfsum.DiffOptions, failOn string) (string, error) {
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
