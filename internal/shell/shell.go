// Package shell has what the programs rdfsum and rdfsum-beam share: the rules of
// the command line, common flags, messages, signals and exit statuses.
package shell

import (
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"
)

// Main runs the command that the process's arguments name, and exits.
func Main(app *cli.App) { os.Exit(conclude(os.Stderr, app.Name, run(app, os.Args[1:]))) }

func run(app *cli.App, words []string) error {
	app.HelpName, app.Version = app.Name, version()
	app.DisableSliceFlagSeparator = true              // an IRI may hold commas
	app.ExitErrHandler = func(*cli.Context, error) {} // Main alone exits
	for _, command := range app.Commands {
		command.HideHelpCommand = true // an input may be called "help"
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
			return UsageErrorf("%s: %s; see %s %[1]s --help", command.Name, err, app.Name)
		}
	}
	installHelp(app)
	arranged, err := arrange(app, words)
	if err != nil {
		return err
	}
	return app.Run(append([]string{app.Name}, arranged...))
}

// version is what the Go tool stamped on the build: a tag, or a date and a commit.
func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
