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
	return &cli.Command{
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
			&cli.StringSliceFlag{Name: "delete", KeepSpace: true, Usage: "delete the triples in `INPUT`"},
			&cli.StringSliceFlag{Name: "add", KeepSpace: true, Usage: "add the triples in `INPUT`"},
			&cli.StringSliceFlag{Name: "patch", KeepSpace: true, Usage: "apply the RDF Patch in `FILE`"},
		}, shell.InputFlags(), commonFlags()),
		Action: action(planUpdate),
	}
}

func planUpdate(c *cli.Context) (p plan, err error) {
	changes := rdfsum.Changes{
		DeleteNodes: c.StringSlice("delete-node"), Delete: c.StringSlice("delete"), Add: c.StringSlice("add"), Patches: c.StringSlice("patch"),
	}
	p.use = changeStore
	if p.inputs, err = shell.ParseInputs(c, slices.Concat(changes.Delete, changes.Add, changes.Patches)); err != nil {
		return p, err
	}
	if len(p.inputs.Paths) == 0 && len(changes.DeleteNodes) == 0 {
		return p, shell.UsageErrorf("update: no change; give --add, --delete, --delete-node or --patch")
	}
	p.work = func(ctx context.Context, v *invocation) (string, error) { return update(ctx, v, changes) }
	return p, changes.Validate()
}

func update(ctx context.Context, v *invocation, changes rdfsum.Changes) (string, error) {
	changes.Input = v.inputOptions(ctx)
	result, err := v.store.Update(ctx, changes)
	if err != nil {
		return "", err
	}
	v.report.update = &result
	if len(v.inputs.Paths) > 0 {
		v.warnAboutInput(result.InputReport)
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
