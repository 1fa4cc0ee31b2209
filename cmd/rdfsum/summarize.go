package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
)

func summarizeCommand() *cli.Command {
	return &cli.Command{
		Name:      "summarize",
		Usage:     "write the k-bisimulation summary of the store or of a dump",
		ArgsUsage: "[INPUT...]",
		Description: `Computes the levels that the store lacks, keeps them there, and writes the
summary as sorted N-Triples. With INPUT it ingests into a temporary store first.

Examples:
  rdfsum summarize --k 5 -o summary.nt
  rdfsum summarize dump.nt.gz --k full --members members.nt.zst -o summary.nt`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "k", Value: "5", Usage: fmt.Sprintf("summarize level `N`, from 0 to %d (default 5);\n"+
				"full is the first that the next does not split", rdfsum.MaxK)},
			outputFlag("the summary"),
			&cli.StringFlag{Name: "members", Usage: "write each node's block to `FILE`"},
			&cli.BoolFlag{Name: "edge-counts", Usage: "add the number of triples behind each summary edge"},
		}, modelFlags(), inputFlags(), commonFlags()),
		Action: action(planSummarize),
	}
}

func planSummarize(c *cli.Context) (p plan, err error) {
	options := rdfsum.SummaryOptions{EdgeCounts: c.Bool("edge-counts")}
	if options.K, err = parseK(c.String("k")); err != nil {
		return p, err
	}
	if options.Model, err = parseModel(c); err != nil {
		return p, err
	}
	p.inputs, err = parseInputs(c, c.Args().Slice())
	p.outputFlags = []string{"o", "members"}
	p.work = func(ctx context.Context, v *invocation) (string, error) { return summarize(ctx, v, options) }
	return p, err
}

func summarize(ctx context.Context, v *invocation, options rdfsum.SummaryOptions) (string, error) {
	options.Members = v.output("members")
	summary, err := v.store.Summarize(ctx, v.output("o"), options)
	if err != nil {
		return "", err
	}
	v.report.PartitionReport, v.report.SummaryEdges = &summary.PartitionReport, &summary.SummaryEdges
	return fmt.Sprintf("summarized %s at k=%d as %s and %s", count(v.store.Stats().Triples, "triple"),
		summary.K, count(blocksAtK(summary.PartitionReport), "block"), count(summary.SummaryEdges, "edge")), nil
}
