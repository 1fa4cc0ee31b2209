// Package shell has what the programs rdfsum and rdfsum-beam share: the rules of
// the command line, common flags, messages, signals and exit statuses.
package shell

import (
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell/outfile"
)

// Main runs the command that the process's arguments name, and exits.
func Main(app *cli.App) {
	os.Exit(conclude(os.Stderr, app.Name, guard(func() error { return run(app, os.Args[1:]) })))
}

func run(app *cli.App, words []string) error {
	cli.FlagStringer, cli.VersionFlag = describeFlag, &cli.BoolFlag{Name: "version", Usage: "print the version"}
	if len(words) > 1 && words[0] == completionRequest {
		return Print(complete(app, words[1:len(words)-1], words[len(words)-1]))
	}
	app.HelpName, app.Version, app.CustomAppHelpTemplate = app.Name, thisBuild().String(), appHelp
	app.DisableSliceFlagSeparator = true              // an IRI may hold commas
	app.ExitErrHandler = func(*cli.Context, error) {} // Main alone exits
	for _, command := range app.Commands {
		command.CustomHelpTemplate = commandHelp
		command.HideHelpCommand = true // an input may be called "help"
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
			return UsageErrorf("%s: %s; see %s %[1]s --help", command.Name, err, app.Name)
		}
	}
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
	return Write(target, strings.NewReader(text))
}

// Write gives a file its whole content.
func Write(target outfile.Target, content io.WriterTo) error {
	file, err := target.Create()
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := content.WriteTo(file); err != nil {
		return err
	}
	return outfile.Commit(file)
}
