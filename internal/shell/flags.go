package shell

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/engine/option"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// Choices are the words that completion offers for a flag. The cli package has no such flag.
type Choices []string

func (c Choices) choices() Choices { return c }

// List returns "a, b or c".
func (c Choices) List() string { return english.WordSeries(c, "or") }

type (
	// A ChoiceFlag has one value.
	ChoiceFlag struct {
		*cli.StringFlag
		Choices
	}
	// A RepeatedChoiceFlag has any number of values.
	RepeatedChoiceFlag struct {
		*cli.StringSliceFlag
		Choices
	}
)

// OneOf returns a flag that refuses all but its choices. They take the place of %s in the usage.
func OneOf(name, usage string, choices Choices) cli.Flag {
	check := func(_ *cli.Context, value string) error { return option.OneOf(Dashed(name), value, choices) }
	return &ChoiceFlag{&cli.StringFlag{Name: name, Usage: strings.Replace(usage, "%s", choices.List(), 1), Action: check}, choices}
}

// A Parser turns a command's flags into options. It keeps the first mistake in Err.
type Parser struct {
	*cli.Context
	Err error
}

// Check notes an error, if there is one.
func (p *Parser) Check(err error) { p.Err = cmp.Or(p.Err, err) }

// Refuse notes a mistake in the command line.
func (p *Parser) Refuse(format string, values ...any) { p.Check(UsageErrorf(format, values...)) }

// Number reads a whole number, or 0 if the flag has no value. A cli.IntFlag would take 010 for 8,
// and could not say what is expected.
func (p *Parser) Number(flag string, least, most int64) int64 {
	text := p.String(flag)
	number, err := strconv.ParseInt(text, 10, 64)
	switch {
	case text == "":
	case err != nil || number < least:
		p.Refuse("--%s: %q is not a count; give a whole number from %d up", flag, text, least)
	case number > most:
		p.Refuse("--%s: %s is too many; give at most %d", flag, text, most)
	}
	return number
}

// Memory reads a size, or 0 if the flag has no value.
func (p *Parser) Memory(flag string) int64 {
	if p.String(flag) == "" {
		return 0
	}
	bytes, err := parseMemory(Dashed(flag), p.String(flag))
	p.Check(err)
	return bytes
}

var sizeSyntax = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+)?) ?(?:([kmgt])i?)?b?$`)

// parseMemory takes every unit as a power of 1024, which is how memory is sold.
func parseMemory(flag, text string) (int64, error) {
	match := sizeSyntax.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return 0, UsageErrorf("%s: %q is not a size; write it like 512MiB or 2G", flag, text)
	}
	bytes, _ := strconv.ParseFloat(match[1], 64) // too many digits give infinity
	if unit := match[2]; unit != "" {
		bytes = math.Ldexp(bytes, 10*(1+strings.Index("kmgt", unit)))
	}
	switch {
	case bytes < rdfsum.MinMemory && match[2] == "":
		return 0, UsageErrorf("%s: %s has no unit, so it counts bytes; give at least %dMiB, written like 512MiB or 2G",
			flag, text, rdfsum.MinMemory/memory.MiB)
	case bytes < rdfsum.MinMemory:
		return 0, UsageErrorf("%s: %s is too little; give at least %dMiB", flag, text, rdfsum.MinMemory/memory.MiB)
	case bytes > min(math.MaxInt, 1<<50):
		return 0, UsageErrorf("%s: %s is more than can be addressed; give what the machine can spare", flag, text)
	}
	return int64(bytes), nil
}
