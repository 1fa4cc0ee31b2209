// Package shell has what the programs rdfsum and rdfsum-beam share: the rules of
// the command line, common flags, messages, signals and exit statuses.
package shell

import (
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell/outfile"
)

// Main runs the command that the process's arguments name, and exits.
func Main(app *cli.App) { os.Exit(conclude(os.Stderr, app.Name, run(app, os.Args[1:]))) }

func run(app *cli.App, words []string) error {
	if len(words) > 1 && words[0] == completionRequest {
		return Print(complete(app, words[1:len(words)-1], words[len(words)-1]).String())
	}
	app.HelpName, app.Version = app.Name, thisBuild().String()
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

// Print writes a text to standard output, and fails as any other output does.
func Print(text string) error {
	target, err := outfile.Locate(outfile.StandardOutput)
	if err != nil {
		return err
	}
	file, err := target.Create()
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := io.WriteString(file, text); err != nil {
		return err
	}
	return file.Finish()
}
