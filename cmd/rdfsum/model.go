package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/term"
)

// modelFlags are those of every command that works with levels.
func modelFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "labels", Usage: "tell nodes apart at level 0 by `KIND`: types\n(classes and datatypes; the default) or none"},
		&cli.StringSliceFlag{Name: "type-predicate", Usage: "take classes from `IRI`, not rdf:type (repeatable)"},
		&cli.StringFlag{Name: "direction", Usage: "follow edges this `WAY`: forward (the default),\nbackward or both"},
		&cli.StringSliceFlag{Name: "ignore-predicate", Usage: "drop the edges of `IRI` (repeatable)"},
	}
}

func parseModel(c *cli.Context) (rdfsum.Model, error) {
	model := rdfsum.Model{
		Labels:            rdfsum.Labels(c.String("labels")),
		Direction:         rdfsum.Direction(c.String("direction")),
		TypePredicates:    c.StringSlice("type-predicate"),
		IgnoredPredicates: c.StringSlice("ignore-predicate"),
	}
	return model, model.Validate()
}

func parseK(text string) (int, error) {
	if text == "full" {
		return rdfsum.FullK, nil
	}
	k, err := strconv.Atoi(text)
	if err != nil || k < 0 || k > rdfsum.MaxK {
		return 0, usageErrorf("--k: %q is not a level; give a number from 0 to %d, or full", text, rdfsum.MaxK)
	}
	return k, nil
}

// spellModel returns the flags that ask for a model.
func spellModel(model rdfsum.Model) string {
	text := fmt.Sprintf("--labels %s --direction %s", model.Labels, model.Direction)
	if !slices.Equal(model.TypePredicates, []string{strings.Trim(term.RDFType, "<>")}) {
		for _, iri := range model.TypePredicates {
			text += " --type-predicate " + iri
		}
	}
	for _, iri := range model.IgnoredPredicates {
		text += " --ignore-predicate " + iri
	}
	return text
}

func blocksAtK(partition rdfsum.PartitionReport) int64 {
	return partition.Levels[len(partition.Levels)-1].Blocks
}
