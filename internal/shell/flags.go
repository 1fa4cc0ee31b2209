package shell

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
)

// Choices are the words that completion offers for a flag. The cli package has no such flag.
type Choices []string

func (c Choices) choices() Choices { return c }

// List returns "a, b or c".
func (c Choices) List() string { return strings.Join(c[:len(c)-1], ", ") + " or " + c[len(c)-1] }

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
	check := func(_ *cli.Context, value string) error {
		if !slices.Contains(choices, value) {
			return fmt.Errorf("%w: %s is %q; it must be %s", rdfsum.ErrOption, Dashed(name), value, choices.List())
		}
		return nil
	}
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
