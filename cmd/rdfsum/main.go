// Rdfsum summarizes RDF dumps that are larger than memory.
// Run rdfsum --help for its commands.
package main

import (
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func main() { shell.Main(application()) }

func application() *cli.App {
	return &cli.App{
		Name:  program,
		Usage: "summarize RDF dumps that are larger than memory",
		Description: `It streams a dump into a store on disk, groups the nodes that have the same
structure up to depth k, and writes the graph of those groups.

Examples:
  rdfsum summarize dump.nt.zst -o summary.nt

  rdfsum ingest dump.nt.zst
  rdfsum stats --k full
  rdfsum summarize --k 3 -o summary.nt`,
		Commands: commands(),
	}
}

const program = "rdfsum"

func commands() []*cli.Command {
	return []*cli.Command{
		ingestCommand(), summarizeCommand(), schemaCommand(), explainCommand(), diffCommand(),
		statsCommand(), dumpCommand(), updateCommand(), dropCommand(), checkCommand(),
		completionCommand(), manualCommand(),
	}
}
