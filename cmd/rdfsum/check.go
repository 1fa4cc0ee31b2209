package main

import (
	"context"

	"github.com/urfave/cli/v2"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:  "check",
		Usage: "verify the store's checksums and counts",
		Description: `Reads the whole store, and names the first damaged file that it finds.

Example:
  rdfsum check`,
		Flags:  commonFlags(),
		Action: action(func(*cli.Context) (plan, error) { return plan{work: checkStore}, nil }),
	}
}

func checkStore(ctx context.Context, v *invocation) (string, error) {
	return v.dir + ": found no damage", v.store.Check(ctx)
}
