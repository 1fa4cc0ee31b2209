package main

import (
	"embed"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

//go:embed completions
var completionScripts embed.FS

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that lets a shell complete commands and flags",
		ArgsUsage: "bash|zsh|fish",
		Description: `The script completes commands, flags, their values and files. It asks rdfsum
each time, so it need not be written again after an upgrade.

Examples:
  eval "$(rdfsum completion bash)"
  rdfsum completion zsh > "${fpath[1]}/_rdfsum"
  rdfsum completion fish > ~/.config/fish/completions/rdfsum.fish`,
		Action: printCompletion,
	}
}

func printCompletion(c *cli.Context) error {
	if c.NArg() != 1 {
		return shell.UsageErrorf("completion: needs one shell; give bash, zsh or fish")
	}
	script, err := completionScripts.ReadFile("completions/rdfsum." + c.Args().First())
	if err != nil {
		return shell.UsageErrorf("completion: no script for %q; give bash, zsh or fish", c.Args().First())
	}
	return shell.Print(string(script))
}
