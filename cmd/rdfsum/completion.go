package main

import (
	"embed"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

//go:embed completions
var completionScripts embed.FS

var shells = shell.Choices{"bash", "zsh", "fish"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that lets a shell complete commands and flags",
		ArgsUsage: strings.Join(shells, "|"),
		Description: `The script completes commands, flags, their values and files. It asks rdfsum
each time, so it need not be written again after an upgrade.

Examples:
  eval "$(rdfsum completion bash)"
  rdfsum completion zsh > "${fpath[1]}/_rdfsum"
  rdfsum completion fish > ~/.config/fish/completions/rdfsum.fish`,
		BashComplete: shell.Offering(shells...),
		Action:       printCompletion,
	}
}

func printCompletion(c *cli.Context) error {
	if c.NArg() != 1 {
		return shell.UsageErrorf("completion: needs one shell; give %s", shells.List())
	}
	script, err := completionScripts.ReadFile("completions/rdfsum." + c.Args().First())
	if err != nil {
		return shell.UsageErrorf("completion: no script for %q; give %s", c.Args().First(), shells.List())
	}
	return shell.Print(string(script))
}
