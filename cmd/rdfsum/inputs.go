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
	format := &cli.StringFlag{Name: "format", Usage: "read the inputs as `SYNTAX`: ntriples, nquads, turtle,\ntrig, rdfxml or edges (default detected)"}
	return append([]cli.Flag{format}, readingFlags()...)
}

// readingFlags leave --format to a command that has another use for it too.
func readingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "base", Usage: "resolve relative IRIs against `IRI`\n(default file:/// and the file's name)"},
		&cli.StringSliceFlag{Name: "graph", Usage: "read only the named graph `IRI` (repeatable)"},
		&cli.BoolFlag{Name: "strict", Usage: "refuse what would be repaired"},
		&cli.BoolFlag{Name: "skip-invalid", Usage: "skip the bad lines of a line-based syntax"},
		&cli.StringFlag{Name: "rejects", Usage: "list the skipped lines in `FILE`"},
		&cli.BoolFlag{Name: "shared-blank-nodes", Usage: "let a blank node label mean one node in all inputs,\nas in a dump split into parts"},
	}
}

// inputs are a dump and the way to read it.
type inputs struct {
	paths   []string
	options rdfsum.InputOptions
}

func parseInputs(c *cli.Context, paths []string) (inputs, error) {
	return parseInputsAs(c, paths, c.String("format"))
}

func parseInputsAs(c *cli.Context, paths []string, syntax string) (inputs, error) {
	in := inputs{paths, rdfsum.InputOptions{
		Format: rdfsum.Format(syntax), Base: c.String("base"), Graphs: c.StringSlice("graph"),
		SharedBlankNodes: c.Bool("shared-blank-nodes"), Strict: c.Bool("strict"), SkipInvalid: c.Bool("skip-invalid"),
	}}
	if c.IsSet("rejects") && !in.options.SkipInvalid {
		return in, usageErrorf("--rejects: lists the lines that --skip-invalid skips; give that too")
	}
	if first := slices.Index(in.paths, standardInput); first >= 0 && slices.Contains(in.paths[first+1:], standardInput) {
		return in, usageErrorf("standard input: can be read only once; give - once")
	}
	if slices.Contains(in.paths, "") {
		return in, usageErrorf("%s: an input's name is empty; name a file, or - for standard input", c.Command.Name)
	}
	return in, in.options.Validate()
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
	options.Rejects = v.output("rejects")
	if slices.Contains(v.inputs.paths, standardInput) {
		options.Stdin = cancellable(ctx, os.Stdin)
	}
	return options
}

// warnAbout tells, even with --quiet, of input that was not taken as it stood.
func (v *invocation) warnAbout(read rdfsum.InputReport) {
	for _, problems := range []struct {
		verb  string
		count int64
		first []string
	}{{"repaired", read.Repaired, read.FirstRepaired}, {"skipped", read.Skipped, read.FirstSkipped}} {
		for _, problem := range problems.first {
			v.console.warn(problem)
		}
		if problems.count > 0 {
			v.console.warn(problems.verb + " " + count(problems.count, "invalid statement"))
		}
	}
	if read.FilesPassedOver > 0 {
		v.console.warn("passed over " + count(read.FilesPassedOver, "file") + " with no RDF suffix")
	}
	if read.TriplesRead == 0 && len(v.inputs.paths) > 0 {
		v.console.warn("warning: the input has no triples")
	}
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
