package shell

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
)

// StandardInput is the path that stands for it.
const StandardInput = "-"

// InputFlags are those of every command that reads a dump.
func InputFlags() []cli.Flag {
	format := &cli.StringFlag{Name: "format", Usage: "read the inputs as `SYNTAX`: ntriples, nquads, turtle,\ntrig, rdfxml or edges (default detected)"}
	return append([]cli.Flag{format}, ReadingFlags()...)
}

// ReadingFlags leave --format to a command that has another use for it too.
func ReadingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "base", Usage: "resolve relative IRIs against `IRI`\n(default file:/// and the file's name)"},
		&cli.StringSliceFlag{Name: "graph", Usage: "read only the named graph `IRI` (repeatable)"},
		&cli.BoolFlag{Name: "strict", Usage: "refuse what would be repaired"},
		&cli.BoolFlag{Name: "skip-invalid", Usage: "skip the bad lines of a line-based syntax"},
		&cli.StringFlag{Name: "rejects", Usage: "list the skipped lines in `FILE`"},
		&cli.BoolFlag{Name: "shared-blank-nodes", Usage: "let a blank node label mean one node in all inputs,\nas in a dump split into parts"},
	}
}

// Inputs are a dump and the way to read it.
type Inputs struct {
	Paths   []string
	Options rdfsum.InputOptions
}

// ParseInputs reads the flags of InputFlags.
func ParseInputs(c *cli.Context, paths []string) (Inputs, error) {
	return ParseInputsAs(c, paths, c.String("format"))
}

// ParseInputsAs reads the flags of ReadingFlags.
func ParseInputsAs(c *cli.Context, paths []string, syntax string) (Inputs, error) {
	in := Inputs{paths, rdfsum.InputOptions{
		Format: rdfsum.Format(syntax), Base: c.String("base"), Graphs: c.StringSlice("graph"),
		SharedBlankNodes: c.Bool("shared-blank-nodes"), Strict: c.Bool("strict"), SkipInvalid: c.Bool("skip-invalid"),
	}}
	if c.IsSet("rejects") && !in.Options.SkipInvalid {
		return in, UsageErrorf("--rejects: lists the lines that --skip-invalid skips; give that too")
	}
	if first := slices.Index(in.Paths, StandardInput); first >= 0 && slices.Contains(in.Paths[first+1:], StandardInput) {
		return in, UsageErrorf("standard input: can be read only once; give - once")
	}
	if slices.Contains(in.Paths, "") {
		return in, UsageErrorf("%s: an input's name is empty; name a file, or - for standard input", c.Command.Name)
	}
	return in, in.Options.Validate()
}

// WarnAbout tells, even with --quiet, of input that was not taken as it stood.
func (c *Console) WarnAbout(read rdfsum.InputReport) {
	for _, problems := range []struct {
		verb  string
		count int64
		first []string
	}{{"repaired", read.Repaired, read.FirstRepaired}, {"skipped", read.Skipped, read.FirstSkipped}} {
		for _, problem := range problems.first {
			c.Warn(problem)
		}
		if problems.count > 0 {
			c.Warn(problems.verb + " " + Count(problems.count, "invalid statement"))
		}
	}
	if read.FilesPassedOver > 0 {
		c.Warn("passed over " + Count(read.FilesPassedOver, "file") + " with no RDF suffix")
	}
	if read.TriplesRead == 0 {
		c.Warn("warning: the input has no triples")
	}
}
