// Package schema counts how classes use properties, and derives constraints from the counts.
//
// The blocks of level 0 part the nodes by their classes, so what is counted per
// block adds up to exact counts per class:
//
//  1. Give each node its value type: its block, and whether it is blank or ill-typed (values.go).
//  2. In one pass over the triples, tally the values and cardinalities of each block's predicates (tally.go).
//  3. Find each block's classes and their superclasses (types.go, hierarchy.go).
//  4. Add each block's tallies to the shape of each of its classes (spread.go).
package schema

import (
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// A Purpose says what a census must count beyond the classes' own instances.
type Purpose int

// The purposes of a census.
const (
	// ForConstraints follows rdfs:subClassOf, checks literals, and groups untyped subjects by their properties.
	ForConstraints Purpose = iota
	// ForStatistics counts the whole graph too, with its distinct objects.
	ForStatistics
	// ForOverview keeps example values.
	ForOverview
)

// Options say what a census counts and reports.
type Options struct {
	Purpose Purpose
	Thresholds
	// Classes, if there are any, narrow the report. Each is a list of IRIs, of which the first that is a class counts.
	Classes [][]string
}

// A Census is the counts of a graph. It holds a quarter of the job's memory, and must be closed.
type Census struct {
	Options
	Model  tables.Options
	Totals Totals

	tx      *tables.Tx
	job     *job.Job
	graph   tables.Graph
	level   *kbisim.Level
	roles   *kbisim.Roles
	share   int // a sixteenth of the job's memory
	scratch []*job.File

	predicates *summary.Ranking
	types
	sizes  spill.Words     // by rank: a class's instances
	chosen map[uint64]bool // the ranks of Options.Classes
	// anonymous has the ranks of the classes that a blank node in use as a type is a subclass of.
	anonymous *rows.Cursor
	// setNames has the name of each set of properties, the one with the most subjects first.
	setNames rows.Table
	// counts has sums by (shape, predicate's rank plus one or ofShape, detail), and links by (shape, the same, target).
	counts, links rows.Table
	cursors       struct{ shapes, properties, values, links *rows.Cursor }
}

// Totals are the sizes of a graph, less its ignored edges.
type Totals struct {
	Triples, Subjects, Classes, Predicates uint64
	Typed                                  uint64 // nodes that have a class
	Objects                                uint64 // only ForStatistics
}

// Take counts the stored graph, given its kept levels. What it returns counts only if the job has not failed.
func Take(tx *tables.Tx, partition tables.Partition, options Options) *Census {
	j, graph := tx.Job(), tx.Manifest().Graph
	c := &Census{Options: options, Model: partition.Options, tx: tx, job: j, graph: graph, share: j.Memory / 16}
	c.level, c.roles = kbisim.OpenLevel(tx, partition.Levels[0], graph.Terms.Count()), kbisim.NewRoles(tx, graph, partition.Options)
	c.predicates = summary.RankPredicates(tx, graph, nil, c.share)

	values, kinds := c.typeValues()
	tallies := c.tally(values)
	values.File.Close()

	j.Meter.Begin("adding up classes", "", 0)
	c.rankTypes(tallies.classes, kinds)
	c.choose()
	shapes := c.shapesOfBlocks(tallies)
	c.spread(tallies, shapes)
	shapes.free()
	c.link()
	c.cursors.shapes, c.cursors.properties, c.cursors.values = c.counts.Cursor(), c.counts.Cursor(), c.counts.Cursor()
	c.cursors.links, c.sizes = c.links.Cursor(), spill.NewWords(j, c.names.Count, c.share)
	for rank := range c.names.Count {
		c.sizes.Append(c.shapeAt(rank).Nodes)
	}
	return c
}

// UsesRDFType reports whether classes are those that SHACL knows.
func (c *Census) UsesRDFType() bool {
	return len(c.Model.TypePredicates) == 1 && c.Model.TypePredicates[0] == term.RDFType
}

// newTable starts a table that lasts until Close.
func (c *Census) newTable(fields int) *rows.Writer {
	c.scratch = append(c.scratch, c.job.Scratch())
	return rows.NewWriter(c.scratch[len(c.scratch)-1], fields)
}

func (c *Census) tableOf(sorted *rows.Stream) rows.Table {
	table := c.newTable(sorted.Fields())
	table.AddAll(sorted)
	return table.Finish()
}

// Close releases the census.
func (c *Census) Close() {
	c.level.Close()
	c.predicates.Free()
	c.freeTypes()
	c.sizes.Free()
	for _, file := range c.scratch {
		file.Close()
	}
}
