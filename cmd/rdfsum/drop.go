package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func dropCommand() *cli.Command {
	return &cli.Command{
		Name:  "drop",
		Usage: "remove kept levels, so that updates no longer maintain them",
		Description: `Removes the levels kept for the given model flags, or for all. The graph stays.
The stats command lists the kept levels with their flags.

Examples:
  rdfsum drop --labels none --direction both
  rdfsum drop --all`,
		Flags: slices.Concat([]cli.Flag{
			&cli.BoolFlag{Name: "all", Usage: "remove the levels of every set of model flags"},
		}, shell.ModelFlags(), commonFlags()),
		Action: action(planDrop),
	}
}

func planDrop(c *cli.Context) (plan, error) {
	model, err := shell.ParseModel(c)
	if err == nil && c.Bool("all") && slices.ContainsFunc(shell.ModelFlags(), func(flag cli.Flag) bool { return c.IsSet(flag.Names()[0]) }) {
		err = shell.UsageErrorf("--all: cannot go with model flags; give one or the other")
	}
	return plan{use: changeStore, work: func(ctx context.Context, v *invocation) (string, error) {
		models := []rdfsum.Model{model}
		if c.Bool("all") {
			models = nil
			for _, kept := range v.store.Stats().Kept {
				models = append(models, kept.Model)
			}
		}
		dropped, err := v.store.Drop(ctx, models...)
		if err == nil && dropped == 0 && !c.Bool("all") {
			v.console.Notice("no levels are kept for these flags; rdfsum stats lists those that are")
		}
		return fmt.Sprintf("%s: dropped %s of levels", v.dir, shell.Count(int64(dropped), "set")), err
	}}, err
}
