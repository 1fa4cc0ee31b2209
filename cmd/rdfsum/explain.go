package main

import (
	"context"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func explainCommand() *cli.Command {
	return newCommand(readStore, planExplain, &cli.Command{
		Name:      "explain",
		Usage:     "show a node's block at each level, or why two nodes part",
		ArgsUsage: "TERM [TERM]",
		Description: `For one term, tells which nodes it parts from, at which level and why. For two,
prints the first level at which they part and a shortest path of edges that
shows why. A term is an IRI, a prefixed name, or as dump writes it. For a
block's IRI, prints its level, size, signature and some members.

Examples:
  rdfsum explain http://example.org/book/1
  rdfsum explain --prefix b=http://example.org/book/ --k full b:1 b:2`,
		Flags: slices.Concat([]cli.Flag{
			shell.LevelFlag("go up to level", "5"), prefixFlag(), shell.OutputFlag("the explanation"), jsonFlag(),
			&cli.BoolFlag{Name: "all", Usage: "write every level, pair and class, however long"},
		}, namingFlags(), shell.ModelFlags()),
		BashComplete: shell.Offering(),
	})
}

func planExplain(p *shell.Parser, v *invocation) work {
	if p.NArg() != 1 && p.NArg() != 2 {
		p.Refuse("explain: takes one term or two, but got %d; see rdfsum explain --help", p.NArg())
	}
	options := rdfsum.ExplainOptions{
		Terms: p.Args().Slice(), JSON: p.Bool("json"), All: p.Bool("all"),
		K: p.Level(), Model: p.Model(), Prefixes: parsePrefixes(p), Naming: parseNaming(p),
	}
	return func(ctx context.Context) (string, error) {
		partition, err := v.store.Explain(ctx, v.output("o"), options)
		v.report.PartitionReport = &partition
		return "", err
	}
}
