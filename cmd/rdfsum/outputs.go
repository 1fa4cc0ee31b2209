package main

import (
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/outfile"
	"github.com/rdfsum/rdfsum/internal/shell"
)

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

// locateOutputs checks the files that the flags name, if they name any.
func locateOutputs(c *cli.Context, flags []string, in shell.Inputs) (outputs []*output, err error) {
	var named []shell.Output
	for _, flag := range flags {
		named = append(named, shell.Output{Flag: flag, Path: c.String(flag)})
	}
	located, err := shell.LocateOutputs(named, in.Paths)
	for _, o := range located {
		outputs = append(outputs, &output{flag: o.Flag, target: o.Target})
	}
	return outputs, err
}
