package shell

import (
	"cmp"
	"regexp"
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
const completionRequest = "__complete"

// An offer is what may stand in the place of an unfinished word.
type offer struct {
	paths string // "files", "folders" or none
	words []offeredWord
}

type offeredWord struct{ word, description string }

func (o offer) String() string {
	lines := []string{cmp.Or(o.paths, "words")}
	for _, offered := range o.words {
		lines = append(lines, offered.word+"\t"+offered.description)
	}
	return strings.Join(lines, "\n") + "\n"
}

func complete(app *cli.App, finished []string, unfinished string) offer {
	line := sortWords(app.Commands, finished)
	var command *cli.Command
	scope := app.Commands
	if len(line.operands) > 0 {
		if command = app.Command(line.operands[0]); command != nil {
			scope = []*cli.Command{command}
		}
	}
	if !slices.Contains(finished, "--") {
		if name, isValue := flagOfValue(app.Commands, finished, unfinished); isValue {
			return offerValues(findFlag(name, scope...))
		}
		if strings.HasPrefix(unfinished, "-") {
			return offerFlags(scope)
		}
	}
	switch {
	case command != nil:
		return offerArguments(command, len(line.operands)-1)
	case len(line.operands) == 0 || slices.Equal(line.operands, []string{"help"}):
		return offerCommands(app.Commands)
	}
	return offer{}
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

func offerCommands(commands []*cli.Command) (o offer) {
	for _, command := range commands {
		o.words = append(o.words, offeredWord{command.Name, command.Usage})
	}
	return o
}

func offerFlags(commands []*cli.Command) offer {
	o := offer{words: []offeredWord{{"--help", "show help"}, {"--version", "print the version"}}}
	for _, command := range commands {
		for _, flag := range command.Flags {
			help := helpOf(flag)
			for _, name := range help.names {
				if !slices.ContainsFunc(o.words, func(earlier offeredWord) bool { return earlier.word == name }) {
					o.words = append(o.words, offeredWord{name, gist(help.usage)})
				}
			}
		}
	}
	return o
}

func offerArguments(command *cli.Command, given int) offer {
	switch choices := strings.Split(command.ArgsUsage, "|"); {
	case len(choices) > 1 && given == 0:
		return offerWords(choices...)
	case len(choices) > 1, command.ArgsUsage == "", strings.HasPrefix(command.ArgsUsage, "TERM"):
		return offer{}
	}
	return offer{paths: "files"}
}

// offerValues goes by the flag's help, where choices are listed as "...: a, b or c".
func offerValues(flag cli.Flag) offer {
	if flag == nil {
		return offer{}
	}
	help := helpOf(flag)
	switch {
	case help.value == "FILE" || help.value == "INPUT":
		return offer{paths: "files"}
	case help.value == "DIR":
		return offer{paths: "folders"}
	case help.names[0] == "--k":
		return offerWords("full")
	}
	_, list, _ := strings.Cut(gist(help.usage), ": ")
	var choices []string
	for item := range strings.SplitSeq(strings.ReplaceAll(list, " or ", ","), ",") {
		if words := strings.Fields(item); len(words) > 0 {
			choices = append(choices, words[0])
		}
	}
	return offerWords(choices...)
}

func offerWords(words ...string) (o offer) {
	for _, word := range words {
		o.words = append(o.words, offeredWord{word: word})
	}
	return o
}

var aside = regexp.MustCompile(` \([^)]*\)`)

// gist is a usage's first clause, on one line and without its parentheses.
func gist(usage string) string {
	clause, _, _ := strings.Cut(aside.ReplaceAllString(strings.ReplaceAll(usage, "\n", " "), ""), ";")
	return clause
}
