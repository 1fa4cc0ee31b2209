package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func updateCommand() *cli.Command {
	return newCommand(changeStore, planUpdate, &cli.Command{
		Name:  "update",
		Usage: "change the stored graph and keep its levels current",
		Description: `Deletes nodes, deletes triples, adds triples and applies patches, in that order
and as one transaction. Each flag may be repeated. A blank node label means the
node that dump shows with it.

Examples:
  rdfsum update --delete removed.nt.gz --add added.nt.gz
  rdfsum update --delete-node http://example.org/old --patch changes.rdfp`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "delete-node", KeepSpace: true, Usage: "delete every triple with `TERM` as subject or object"},
			&cli.StringSliceFlag{Name: "delete", TakesFile: true, KeepSpace: true, Usage: "delete the triples in `INPUT`"},
			&cli.StringSliceFlag{Name: "add", TakesFile: true, KeepSpace: true, Usage: "add the triples in `INPUT`"},
			&cli.StringSliceFlag{Name: "patch", TakesFile: true, KeepSpace: true, Usage: "apply the RDF Patch in `FILE`"},
			prefixFlag(),
		}, shell.InputFlags()),
	})
}

func planUpdate(p *shell.Parser, v *invocation) work {
	changes := rdfsum.Changes{
		DeleteNodes: p.StringSlice("delete-node"), Delete: p.StringSlice("delete"), Add: p.StringSlice("add"), Patches: p.StringSlice("patch"),
	}
	v.inputs = p.Inputs(slices.Concat(changes.Delete, changes.Add, changes.Patches), p.String("format"))
	if len(v.inputs.Paths) == 0 && len(changes.DeleteNodes) == 0 {
		p.Refuse("update: no change; give --add, --delete, --delete-node or --patch")
	}
	p.Check(changes.Validate())
	return func(ctx context.Context) (string, error) { return update(ctx, v, changes) }
}

func update(ctx context.Context, v *invocation, changes rdfsum.Changes) (string, error) {
	changes.Input = v.inputOptions()
	result, err := v.store.Update(ctx, changes)
	if err != nil {
		return "", err
	}
	v.report.update = &result
	if len(v.inputs.Paths) > 0 {
		v.console.WarnAbout(result.InputReport)
	}
	if result.AlreadyPresent > 0 {
		v.console.Notice(shell.Count(result.AlreadyPresent, "triple") + " to add: already present")
	}
	if result.AlreadyAbsent > 0 {
		v.console.Notice(shell.Count(result.AlreadyAbsent, "triple") + " to delete: already absent")
	}
	if result.UnknownNodes > 0 {
		v.console.Notice(shell.Count(result.UnknownNodes, "node") + " to delete: not in the graph")
	}
	return fmt.Sprintf("%s: added %s and deleted %s", v.dir, shell.Count(result.Added, "triple"), shell.Count(result.Deleted, "triple")), nil
}
