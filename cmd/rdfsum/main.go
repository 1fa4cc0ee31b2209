// Rdfsum summarizes RDF dumps that are larger than memory.
// Run rdfsum --help for its commands.
package main

import (
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"
)

func main() { os.Exit(conclude(os.Stderr, run(os.Args[1:]))) }

func commands() []*cli.Command {
	return []*cli.Command{
		ingestCommand(), summarizeCommand(), schemaCommand(), explainCommand(), diffCommand(),
		statsCommand(), dumpCommand(), updateCommand(), dropCommand(), checkCommand(),
	}
}

func run(words []string) error {
	app := newApp()
	arranged, err := arrange(app.Commands, words)
	if err != nil {
		return err
	}
	return app.Run(append([]string{app.Name}, arranged...))
}

func newApp() *cli.App {
	app := &cli.App{
		Name:                      "rdfsum",
		HelpName:                  "rdfsum",
		Usage:                     "summarize RDF dumps that are larger than memory",
		Version:                   version(),
		Commands:                  commands(),
		DisableSliceFlagSeparator: true,                         // an IRI may hold commas
		ExitErrHandler:            func(*cli.Context, error) {}, // main alone exits
	}
	for _, command := range app.Commands {
		command.HideHelpCommand = true // an input may be called "help"
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
			return usageErrorf("%s: %s; see rdfsum %[1]s --help", command.Name, err)
		}
	}
	installHelp(app)
	return app
}

// version is what the Go tool stamped on the build: a tag, or a date and a commit.
func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
