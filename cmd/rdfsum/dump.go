package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func dumpCommand() *cli.Command {
	return newCommand(readStore, planDump, &cli.Command{
		Name:  "dump",
		Usage: "write the stored graph as canonical N-Triples",
		Description: `Each triple is written once, in no particular order.

Example:
  rdfsum dump -o graph.nt.zst`,
		Flags: []cli.Flag{shell.OutputFlag("the graph")},
	})
}

func planDump(_ *shell.Parser, v *invocation) work {
	return func(ctx context.Context) (string, error) {
		return "dumped " + shell.Count(v.store.Stats().Triples, "triple"), v.store.Dump(ctx, v.output("o"))
	}
}
