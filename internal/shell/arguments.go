package shell

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A commandLine is the user's words, sorted by kind.
type commandLine struct {
	flags         []givenFlag
	operands      []string // the command, then its arguments
	help, version bool
}

type givenFlag struct {
	name, value string
	hasValue    bool
}

// arrange puts the words in the only order that the cli package understands:
// command, flags, arguments. It refuses unknown commands and flags.
func arrange(app *cli.App, words []string) ([]string, error) {
	line := sortWords(app.Commands, words)
	if len(line.operands) > 0 && line.operands[0] == "help" {
		line.help, line.operands = true, line.operands[1:]
	}
	switch {
	case line.version:
		return []string{"--version"}, nil
	case line.help && (len(line.operands) == 0 || line.operands[0] == "help"):
		return []string{"--help"}, nil
	}

	command, err := line.command(app)
	if err != nil {
		return nil, err
	}
	if line.help {
		return []string{"help", command.Name}, nil
	}
	arranged := []string{command.Name}
	for _, given := range line.flags {
		word, err := given.spell(app, command)
		if err != nil {
			return nil, err
		}
		arranged = append(arranged, word)
	}
	arguments := line.operands[1:]
	if command.ArgsUsage == "" && len(arguments) > 0 {
		remedy := "name a store with --store and an output with -o"
		if findFlag("store", command) == nil {
			remedy = "see " + app.Name + " " + command.Name + " --help"
		}
		return nil, UsageErrorf("%s: takes no arguments, but got %q; %s", command.Name, arguments[0], remedy)
	}
	return slices.Concat(arranged, []string{"--"}, arguments), nil
}

// sortWords relies on a flag taking a value in all commands that have it, or in none.
func sortWords(commands []*cli.Command, words []string) commandLine {
	var line commandLine
	for len(words) > 0 {
		word := words[0]
		words = words[1:]
		if word == "--" {
			line.operands = append(line.operands, words...)
			break
		}
		if word == "-" || !strings.HasPrefix(word, "-") {
			line.operands = append(line.operands, word)
			continue
		}
		var given givenFlag
		given.name, given.value, given.hasValue = strings.Cut(strings.TrimPrefix(word[1:], "-"), "=")
		// A long flag in the place of a value means that the value was forgotten.
		valueFollows := !given.hasValue && len(words) > 0 && !strings.HasPrefix(words[0], "--")
		switch {
		case slices.Contains(cli.HelpFlag.Names(), given.name):
			line.help = true
			continue
		case given.name == "version":
			line.version = true
			continue
		case valueFollows && takesValue(findFlag(given.name, commands...)):
			given.value, given.hasValue, words = words[0], true, words[1:]
		}
		line.flags = append(line.flags, given)
	}
	return line
}

func (line commandLine) command(app *cli.App) (*cli.Command, error) {
	var names []string
	for _, command := range app.Commands {
		if len(line.operands) > 0 && command.HasName(line.operands[0]) {
			return command, nil
		}
		names = append(names, command.Name)
	}
	// The value of a mistyped flag may have been taken for the command.
	for _, given := range line.flags {
		if findFlag(given.name, app.Commands...) == nil {
			return nil, unknownFlag(given.name, app.Name, app.Commands...)
		}
	}
	choices := "use one of " + strings.Join(names, ", ") + ", or see " + app.Name + " --help"
	if len(line.operands) == 0 {
		return nil, UsageErrorf("no command; %s", choices)
	}
	return nil, UsageErrorf("%s: no such command; %s", line.operands[0], suggest(line.operands[0], append(names, "help"), choices))
}

// spell returns the flag and its value as one word, if the command takes them.
func (given givenFlag) spell(app *cli.App, command *cli.Command) (string, error) {
	flag := findFlag(given.name, command)
	switch {
	case flag == nil && findFlag(given.name, app.Commands...) != nil:
		return "", UsageErrorf("%s: does not apply to %s; see %s %[2]s --help", Dashed(given.name), command.Name, app.Name)
	case flag == nil:
		return "", unknownFlag(given.name, app.Name+" "+command.Name, command)
	case takesValue(flag) && given.value == "":
		return "", UsageErrorf("%s: needs a value; see %s %s --help", Dashed(given.name), app.Name, command.Name)
	case given.hasValue:
		return "--" + flag.Names()[0] + "=" + given.value, nil
	}
	return "--" + flag.Names()[0], nil
}

func unknownFlag(name, helpTopic string, commands ...*cli.Command) error {
	known := []string{"--help", "--version"}
	for _, command := range commands {
		for _, flag := range command.Flags {
			for _, name := range flag.Names() {
				known = append(known, Dashed(name))
			}
		}
	}
	return UsageErrorf("%s: no such flag; %s", Dashed(name), suggest(Dashed(name), known, "see "+helpTopic+" --help"))
}

func findFlag(name string, commands ...*cli.Command) cli.Flag {
	for _, command := range commands {
		for _, flag := range command.Flags {
			if slices.Contains(flag.Names(), name) {
				return flag
			}
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}
