package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func checkCommand() *cli.Command {
	return newCommand(readStore, planCheck, &cli.Command{
		Name:  "check",
		Usage: "verify the store's checksums and counts",
		Description: `Reads the whole store, and names the first damaged file that it finds.

Example:
  rdfsum check`,
	})
}

func planCheck(_ *shell.Parser, v *invocation) work {
	return func(ctx context.Context) (string, error) { return v.dir + ": found no damage", v.store.Check(ctx) }
}
