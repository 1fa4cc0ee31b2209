package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

func schemaCommand() *cli.Command {
	return &cli.Command{
		Name:      "schema",
		Usage:     "write the classes and their properties, for people and tools",
		ArgsUsage: "[INPUT...]",
		Description: `Writes shapes that the data conforms to, statistics, a diagram, or a page to
explore. With INPUT it ingests into a temporary store first.

Examples:
  rdfsum schema -o schema.html
  rdfsum schema dump.ttl --min-confidence 0.05 -o shapes.ttl
  rdfsum schema --format dot --class foaf:Person | dot -Tsvg > person.svg`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "format", Usage: "write `FORMAT`: shacl, shex, void, dot or html\n" +
				"(default by the suffix of -o); give it again\nto name the syntax of the inputs"},
			shell.OutputFlag("the schema"),
			&cli.StringFlag{Name: "min-support", Usage: "leave out what is seen fewer than `N` times"},
			&cli.StringFlag{Name: "min-confidence", Usage: "leave out what is seen in less than this `SHARE`\nof cases, from 0 to 1"},
			&cli.StringSliceFlag{Name: "class", Usage: "describe only the class `IRI` (repeatable)"},
			&cli.BoolFlag{Name: "closed", Usage: "let a class's shape refuse other properties"},
			prefixFlag(),
			&cli.StringFlag{Name: "k", Value: "5", Usage: "show blocks in html up to level `N`, or full (default 5)"},
		}, shell.ModelFlags(), shell.ReadingFlags(), commonFlags()),
		Action: action(planSchema),
	}
}

func planSchema(c *cli.Context) (p plan, err error) {
	options := rdfsum.SchemaOptions{Classes: c.StringSlice("class"), Closed: c.Bool("closed")}
	var syntax string
	if options.Format, syntax, err = parseSchemaFormats(c); err != nil {
		return p, err
	}
	if options.MinSupport, options.MinConfidence, err = parseThresholds(c); err != nil {
		return p, err
	}
	if options.K, err = shell.ParseK(c.String("k")); err != nil {
		return p, err
	}
	if options.Model, err = shell.ParseModel(c); err != nil {
		return p, err
	}
	if options.Prefixes, err = parsePrefixes(c); err != nil {
		return p, err
	}
	if err = options.Validate(); err != nil {
		return p, err
	}
	p.inputs, err = shell.ParseInputsAs(c, c.Args().Slice(), syntax)
	p.outputFlags = []string{"o"}
	p.work = func(ctx context.Context, v *invocation) (string, error) {
		schema, err := v.store.Schema(ctx, v.output("o"), options)
		v.report.PartitionReport, v.report.Classes, v.report.Predicates = &schema.PartitionReport, &schema.Classes, &schema.Predicates
		return fmt.Sprintf("described %s and %s as %s",
			shell.Count(schema.Classes, "class"), shell.Count(schema.Predicates, "predicate"), options.Format), err
	}
	return p, err
}

var schemaSuffixes = map[string]rdfsum.SchemaFormat{
	".ttl": rdfsum.SchemaSHACL, ".shacl": rdfsum.SchemaSHACL, ".shex": rdfsum.SchemaShEx, ".void": rdfsum.SchemaVoID,
	".dot": rdfsum.SchemaDOT, ".gv": rdfsum.SchemaDOT, ".html": rdfsum.SchemaHTML, ".htm": rdfsum.SchemaHTML,
}

// parseSchemaFormats tells the two uses of --format apart by their values.
func parseSchemaFormats(c *cli.Context) (format rdfsum.SchemaFormat, syntax string, err error) {
	for _, value := range c.StringSlice("format") {
		switch {
		case (rdfsum.InputOptions{Format: rdfsum.Format(value)}).Validate() == nil:
			syntax = value
		case format != "" && string(format) != value:
			return "", "", shell.UsageErrorf("--format: both %q and %q are given; run schema once for each", format, value)
		default:
			format = rdfsum.SchemaFormat(value)
		}
	}
	if format == "" {
		format = formatOfName(c.String("o"))
	}
	if format == "" {
		err = shell.UsageErrorf("schema: no format to write; give --format shacl, shex, void, dot or html, " +
			"or end -o in .ttl, .shex, .void.ttl, .dot or .html")
	}
	return format, syntax, err
}

func formatOfName(path string) rdfsum.SchemaFormat {
	name := "." + strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".gz"), ".zst")
	if strings.HasSuffix(name, ".void.ttl") {
		return rdfsum.SchemaVoID
	}
	return schemaSuffixes[filepath.Ext(name[1:])]
}

func parseThresholds(c *cli.Context) (support int64, confidence float64, err error) {
	if text := c.String("min-support"); text != "" {
		if support, err = strconv.ParseInt(text, 10, 64); err != nil {
			return 0, 0, shell.UsageErrorf("--min-support: %q is not a count; give a whole number, such as 10", text)
		}
	}
	if text := c.String("min-confidence"); text != "" {
		if confidence, err = strconv.ParseFloat(text, 64); err != nil {
			return 0, 0, shell.UsageErrorf("--min-confidence: %q is not a share; give a number from 0 to 1, such as 0.9", text)
		}
	}
	return support, confidence, nil
}
