package main

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/shell"
)

// inputOptions returns the way to read the inputs, once it is time to.
func (v *invocation) inputOptions(ctx context.Context) rdfsum.InputOptions {
	options := v.inputs.Options
	options.Rejects = v.output("rejects")
	if slices.Contains(v.inputs.Paths, shell.StandardInput) {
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
