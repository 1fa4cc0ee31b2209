package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name:      "explain",
		Usage:     "show a node's block at each level, or why two nodes part",
		ArgsUsage: "TERM [TERM]",
		Description: `For one term, prints its block, the block's size and its signature at each level.
For two, prints the first level at which they part and a shortest path of edges
that shows why. A term is an IRI, a prefixed name, or as dump writes it.

Examples:
  rdfsum explain http://example.org/book/1
  rdfsum explain --prefix b=http://example.org/book/ --k full b:1 b:2`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "k", Value: "5", Usage: fmt.Sprintf("go up to level `N`, from 0 to %d (default 5);\n"+
				"full is the first that the next does not split", rdfsum.MaxK)},
			prefixFlag(),
			shell.OutputFlag("the explanation"),
			&cli.BoolFlag{Name: "json", Usage: "write JSON in place of text"},
		}, shell.ModelFlags(), commonFlags()),
		Action: action(planExplain),
	}
}

func planExplain(c *cli.Context) (p plan, err error) {
	options := rdfsum.ExplainOptions{Terms: c.Args().Slice(), JSON: c.Bool("json")}
	if n := len(options.Terms); n != 1 && n != 2 {
		return p, shell.UsageErrorf("explain: takes one term or two, but got %d; see rdfsum explain --help", n)
	}
	if options.K, err = shell.ParseK(c.String("k")); err != nil {
		return p, err
	}
	if options.Model, err = shell.ParseModel(c); err != nil {
		return p, err
	}
	options.Prefixes, err = parsePrefixes(c)
	p.outputFlags = []string{"o"}
	p.work = func(ctx context.Context, v *invocation) (string, error) {
		partition, err := v.store.Explain(ctx, v.output("o"), options)
		v.report.PartitionReport = &partition
		return "", err
	}
	return p, err
}
