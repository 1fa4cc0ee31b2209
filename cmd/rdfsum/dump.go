package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func dumpCommand() *cli.Command {
	return &cli.Command{
		Name:  "dump",
		Usage: "write the stored graph as canonical N-Triples",
		Description: `Each triple is written once, in no particular order.

Example:
  rdfsum dump -o graph.nt.zst`,
		Flags:  append([]cli.Flag{shell.OutputFlag("the graph")}, commonFlags()...),
		Action: action(planDump),
	}
}

func planDump(*cli.Context) (plan, error) {
	return plan{outputFlags: []string{"o"}, work: dump}, nil
}

func dump(ctx context.Context, v *invocation) (string, error) {
	return "dumped " + shell.Count(v.store.Stats().Triples, "triple"), v.store.Dump(ctx, v.output("o"))
}
