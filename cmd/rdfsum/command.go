package main

import (
	"cmp"
	"context"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

// A planner reads a command's own flags and returns its work. If the parser has
// noted a mistake, the work is never done.
type planner func(p *shell.Parser, v *invocation) work

// work returns what the closing line says, or nothing for no such line.
type work func(ctx context.Context) (string, error)

// A storeUse says what a command's inputs are for.
type storeUse int

const (
	// readStore ingests the inputs, if there are any, into a temporary store before the work.
	readStore storeUse = iota
	// replaceStore ingests them into the user's store before the work.
	replaceStore
	// changeStore leaves them to work that changes the store.
	changeStore
	// noStore leaves them to work that has no store.
	noStore
)

// newCommand adds the flags and the action that all commands with a report share.
func newCommand(use storeUse, plan planner, command *cli.Command) *cli.Command {
	command.Flags = append(command.Flags, commonFlags(use)...)
	command.Action = func(c *cli.Context) error {
		p := &shell.Parser{Context: c}
		dir := cmp.Or(c.String("store"), os.Getenv("RDFSUM_STORE"), "rdfsum.store")
		v := &invocation{use: use, dir: dir, console: shell.NewConsole(program, c.Bool("quiet")), started: time.Now()}
		v.work, v.config = plan(p, v), parseConfig(p)
		metrics := v.planMetrics(p)
		if p.Err != nil {
			return p.Err
		}
		return metrics.record(c.Context, v, v.carryOut(c))
	}
	return command
}

// newGraphCommand is newCommand for work on the stored graph or, with INPUT..., on a temporary store.
// A command that has several forms of output lists a formatFlag, and reads it with parseFormats.
func newGraphCommand(plan planner, command *cli.Command) *cli.Command {
	parseSyntax, inputFlags := func(p *shell.Parser) string { return p.String("format") }, shell.InputFlags()
	if slices.ContainsFunc(command.Flags, func(flag cli.Flag) bool { return flag.Names()[0] == "format" }) {
		parseSyntax, inputFlags = func(p *shell.Parser) string { _, syntax := parseFormats(p); return syntax }, shell.ReadingFlags()
	}
	command.ArgsUsage, command.Flags = "[INPUT...]", append(command.Flags, inputFlags...)
	return newCommand(readStore, func(p *shell.Parser, v *invocation) work {
		v.inputs = p.Inputs(p.Args().Slice(), parseSyntax(p))
		return plan(p, v)
	}, command)
}
