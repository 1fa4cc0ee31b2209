package main

import (
	"context"

	"github.com/urfave/cli/v2"
)

func dumpCommand() *cli.Command {
	return &cli.Command{
		Name:  "dump",
		Usage: "write the stored graph as canonical N-Triples",
		Description: `Each triple is written once, in no particular order.

Example:
  rdfsum dump -o graph.nt.zst`,
		Flags:  append([]cli.Flag{outputFlag("the graph")}, commonFlags()...),
		Action: action(planDump),
	}
}

func planDump(*cli.Context) (plan, error) {
	return plan{outputFlags: []string{"o"}, work: dump}, nil
}

func dump(ctx context.Context, v *invocation) (string, error) {
	return "dumped " + count(v.store.Stats().Triples, "triple"), v.store.Dump(ctx, v.output("o"))
}
