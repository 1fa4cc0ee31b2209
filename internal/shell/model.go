package shell

import (
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
)

// SummaryFlags are those of summarize, on either engine.
func SummaryFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "k", Value: "5", Usage: fmt.Sprintf("summarize level `N`, from 0 to %d (default 5);\n"+
			"full is the first that the next does not split", rdfsum.MaxK)},
		OutputFlag("the summary"),
		&cli.StringFlag{Name: "members", Usage: "write each node's block to `FILE`"},
		&cli.BoolFlag{Name: "edge-counts", Usage: "add the number of triples behind each summary edge"},
	}
}

// ModelFlags are those of every command that works with levels.
func ModelFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "labels", Usage: "tell nodes apart at level 0 by `KIND`: types\n(classes and datatypes; the default) or none"},
		&cli.StringSliceFlag{Name: "type-predicate", Usage: "take classes from `IRI`, not rdf:type (repeatable)"},
		&cli.StringFlag{Name: "direction", Usage: "follow edges this `WAY`: forward (the default),\nbackward or both"},
		&cli.StringSliceFlag{Name: "ignore-predicate", Usage: "drop the edges of `IRI` (repeatable)"},
	}
}

// ParseModel reads the flags of ModelFlags.
func ParseModel(c *cli.Context) (rdfsum.Model, error) {
	model := rdfsum.Model{
		Labels:            rdfsum.Labels(c.String("labels")),
		Direction:         rdfsum.Direction(c.String("direction")),
		TypePredicates:    c.StringSlice("type-predicate"),
		IgnoredPredicates: c.StringSlice("ignore-predicate"),
	}
	return model, model.Validate()
}

// ParseK reads the value of --k.
func ParseK(text string) (int, error) {
	if text == "full" {
		return rdfsum.FullK, nil
	}
	k, err := strconv.Atoi(text)
	if err != nil || k < 0 || k > rdfsum.MaxK {
		return 0, UsageErrorf("--k: %q is not a level; give a number from 0 to %d, or full", text, rdfsum.MaxK)
	}
	return k, nil
}

// BlocksAtK returns the number of blocks at the level that was asked for.
func BlocksAtK(partition rdfsum.PartitionReport) int64 {
	return partition.Levels[len(partition.Levels)-1].Blocks
}
