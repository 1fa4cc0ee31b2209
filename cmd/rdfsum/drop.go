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
	return newCommand(changeStore, planDrop, &cli.Command{
		Name:  "drop",
		Usage: "remove kept levels, so that updates no longer maintain them",
		Description: `Removes the levels kept for the given model flags, or for all. The graph stays.
The stats command lists the kept levels with their flags.

Examples:
  rdfsum drop --labels none --direction both
  rdfsum drop --all`,
		Flags: append([]cli.Flag{&cli.BoolFlag{Name: "all", Usage: "remove the levels of every set of model flags"}, prefixFlag()}, shell.ModelFlags()...),
	})
}

func planDrop(p *shell.Parser, v *invocation) work {
	model := p.Model()
	if p.Bool("all") && slices.ContainsFunc(shell.ModelFlags(), func(flag cli.Flag) bool { return p.IsSet(flag.Names()[0]) }) {
		p.Refuse("--all: cannot go with model flags; give one or the other")
	}
	return func(ctx context.Context) (string, error) {
		models := []rdfsum.Model{model}
		if p.Bool("all") {
			models = nil
			for _, kept := range v.store.Stats().Kept {
				models = append(models, kept.Model)
			}
		}
		dropped, err := v.store.Drop(ctx, models...)
		if err == nil && dropped == 0 && !p.Bool("all") {
			v.console.Notice("no levels are kept for these flags; rdfsum stats lists those that are")
		}
		return fmt.Sprintf("%s: dropped %s of levels", v.dir, shell.Count(int64(dropped), "set")), err
	}
}
