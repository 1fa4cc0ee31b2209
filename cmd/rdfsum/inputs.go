package main

import (
	"context"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/memory"
)

const standardInput = "-"

// inputFlags are those of every command that reads a dump.
func inputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "shared-blank-nodes", Usage: "let a blank node label mean one node in all inputs,\nas in a dump split into parts"},
	}
}

// inputs are a dump and the way to read it.
type inputs struct {
	paths   []string
	options rdfsum.InputOptions
}

func parseInputs(c *cli.Context, paths []string) (inputs, error) {
	in := inputs{paths, rdfsum.InputOptions{SharedBlankNodes: c.Bool("shared-blank-nodes")}}
	if first := slices.Index(in.paths, standardInput); first >= 0 && slices.Contains(in.paths[first+1:], standardInput) {
		return in, usageErrorf("standard input: can be read only once; give - once")
	}
	if slices.Contains(in.paths, "") {
		return in, usageErrorf("%s: an input's name is empty; name a file, or - for standard input", c.Command.Name)
	}
	return in, nil
}

func statInput(path string) (fs.FileInfo, error) {
	if path == standardInput {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// inputOptions returns the way to read the inputs, once it is time to.
func (v *invocation) inputOptions(ctx context.Context) rdfsum.InputOptions {
	options := v.inputs.options
	if slices.Contains(v.inputs.paths, standardInput) {
		options.Stdin = cancellable(ctx, os.Stdin)
	}
	return options
}

// cancellable returns a reader that stops waiting for a pipe or a terminal when the context ends.
func cancellable(ctx context.Context, source *os.File) io.Reader {
	if info, err := source.Stat(); err == nil && info.Mode().IsRegular() {
		return source
	}
	widenPipe(source)
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(context.Cause(ctx)) })
	go func() {
		// The wrapper hides File.WriteTo, which would use a smaller buffer.
		_, err := io.CopyBuffer(writer, struct{ io.Reader }{source}, make([]byte, 256*memory.KiB))
		writer.CloseWithError(err)
	}()
	return reader
}
