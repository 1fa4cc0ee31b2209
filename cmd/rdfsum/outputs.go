package main

import (
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/outfile"
)

func outputFlag(what string) cli.Flag {
	return &cli.StringFlag{
		Name: "o", Aliases: []string{"output"}, Value: outfile.StandardOutput,
		Usage: "write " + what + " to `FILE`; .zst and .gz compress\n(default standard output)",
	}
}

// An output is a file that a flag names. It can be written once the store is open.
type output struct {
	flag   string
	target outfile.Target
	file   *outfile.File
	// beforeWrite, if set, makes way for the data.
	beforeWrite func()
}

func (o *output) Write(data []byte) (int, error) {
	if o.beforeWrite != nil {
		o.beforeWrite()
	}
	return o.file.Write(data)
}

// locateOutputs checks the files that the flags name, if they name any, against
// each other and the inputs. It touches none.
func locateOutputs(c *cli.Context, flags []string, in inputs) ([]*output, error) {
	var outputs []*output
	for _, flag := range flags {
		if c.String(flag) == "" {
			continue
		}
		target, err := outfile.Locate(c.String(flag))
		if err != nil {
			return nil, err
		}
		for _, earlier := range outputs {
			if target.Collides(earlier.target) {
				return nil, usageErrorf("%s: both %s and %s would write there; give each a file of its own",
					target, dashed(earlier.flag), dashed(flag))
			}
		}
		outputs = append(outputs, &output{flag: flag, target: target})
	}
	for _, path := range in.paths {
		input, _ := statInput(path) // reading reports a wrong path
		for _, o := range outputs {
			if o.target.Overwrites(input) {
				return nil, usageErrorf("%s: is also an input; give %s another file", o.target, dashed(o.flag))
			}
		}
	}
	return outputs, nil
}
