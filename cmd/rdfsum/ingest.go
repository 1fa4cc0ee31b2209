package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func ingestCommand() *cli.Command {
	return &cli.Command{
		Name:      "ingest",
		Usage:     "load a dump into the store, in place of what it held",
		ArgsUsage: "INPUT...",
		Description: `Each INPUT is a file, a folder, or - for standard input. It holds N-Triples,
N-Quads, Turtle, TriG, RDF/XML or an edge list, plain or compressed with zstd,
gzip, bzip2 or xz. If the command fails, the store stays as it was.

Examples:
  rdfsum ingest dump.nt.zst
  rdfsum ingest --store wiki.store --shared-blank-nodes part-*.nt.gz`,
		Flags:  slices.Concat(shell.InputFlags(), commonFlags()),
		Action: action(planIngest),
	}
}

func planIngest(c *cli.Context) (plan, error) {
	if !c.Args().Present() {
		return plan{}, shell.UsageErrorf("ingest: no input; name a file, or - for standard input")
	}
	in, err := shell.ParseInputs(c, c.Args().Slice())
	return plan{inputs: in, use: replaceStore, work: describeIngest}, err
}

func describeIngest(_ context.Context, v *invocation) (string, error) {
	stats := v.store.Stats()
	return fmt.Sprintf("%s: stored %s and %s", v.dir, shell.Count(stats.Triples, "triple"), shell.Count(stats.Nodes, "node")), nil
}
