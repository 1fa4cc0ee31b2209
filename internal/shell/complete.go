package shell

import (
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A shell's completion script runs
//
//	PROGRAM __complete WORD... UNFINISHED
//
// and reads a line that says "files", "folders" or "words". Each further line is a word,
// a tab and its description. The shell picks the words that match, and lists the files.
// If UNFINISHED is --flag=value, the answer is about the value alone.
//
// The cli package's own completion offers no values, and after -- it runs the command.
const completionRequest = "__complete"

const offerFiles, offerFolders, offerWords = "files\n", "folders\n", "words\n"

// Offering is the BashComplete of a command whose arguments are no files.
func Offering(first ...string) cli.BashCompleteFunc {
	return func(c *cli.Context) { _, _ = io.WriteString(c.App.Writer, offerChoices(first)) } // to a Builder
}

func complete(app *cli.App, finished []string, unfinished string) string {
	line := sortWords(app.Commands, finished)
	command, scope := line.command(app), app.Commands
	if command != nil {
		scope = []*cli.Command{command}
	}
	flagsEnded := slices.Contains(finished, "--")
	var offer strings.Builder
	switch name, isValue := flagOfValue(app.Commands, finished, unfinished); {
	case isValue:
		return offerValues(findFlag(name, scope...))
	case !flagsEnded && strings.HasPrefix(unfinished, "-"):
		for _, flag := range append([]cli.Flag{cli.HelpFlag, cli.VersionFlag}, flagsOf(scope)...) {
			help := helpOf(flag)
			for _, name := range help.names {
				if !strings.Contains("\n"+offer.String(), "\n"+name+"\t") {
					offer.WriteString(name + "\t" + strings.ReplaceAll(help.usage, "\n", " ") + "\n")
				}
			}
		}
	case len(line.operands) == 0 || slices.Equal(line.operands, []string{"help"}):
		for _, command := range app.Commands {
			offer.WriteString(command.Name + "\t" + command.Usage + "\n")
		}
	case command == nil || command.ArgsUsage == "":
	case command.BashComplete == nil:
		return offerFiles
	case len(line.operands) == 1:
		command.BashComplete(&cli.Context{App: &cli.App{Writer: &offer}})
		return offer.String()
	}
	return offerWords + offer.String()
}

// flagOfValue names the flag whose value is being typed, if one is.
func flagOfValue(commands []*cli.Command, finished []string, unfinished string) (name string, isValue bool) {
	before, after := sortWords(commands, finished), sortWords(commands, append(slices.Clone(finished), unfinished))
	last := len(after.flags) - 1
	if last < 0 || !after.flags[last].hasValue || slices.Equal(before.flags, after.flags) {
		return "", false
	}
	return after.flags[last].name, true
}

func offerValues(flag cli.Flag) string {
	takesFile := false
	switch flag := flag.(type) {
	case interface{ choices() Choices }:
		return offerChoices(flag.choices())
	case *cli.PathFlag:
		return offerFolders
	case *cli.StringFlag:
		takesFile = flag.TakesFile
	case *cli.StringSliceFlag:
		takesFile = flag.TakesFile
	}
	if takesFile {
		return offerFiles
	}
	return offerWords
}

func offerChoices(choices Choices) string {
	offer := offerWords
	for _, choice := range choices {
		offer += choice + "\t\n"
	}
	return offer
}
