package schema

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/kbisim"
)

// Shapes are numbered: the classes by rank, the whole graph, all untyped subjects, and then those by their sets of properties.
func (c *Census) wholeShape() uint64   { return c.names.Count }
func (c *Census) untypedShape() uint64 { return c.names.Count + 1 }
func (c *Census) firstSet() uint64     { return c.names.Count + 2 }

// ofShape stands in a predicate's place in the sums about a shape as a whole.
const ofShape = 0

// The details that are neither cardinalities nor value types.
const (
	nodesDetail   = 0 // with ofShape
	triplesDetail = 1 // with ofShape
	objectsDetail = 0 // with a predicate
)

// spread adds each group's tallies to each of its shapes.
func (c *Census) spread(t tallies, shapesOfBlocks lists) {
	sets := c.numberSets(t.sums).Cursor()
	counts := c.newSums(key{c.firstSet() + c.setNames.Rows, c.predicates.Count, c.mostDetail()}, 1, 8*c.share)
	c.countNodes(counts, shapesOfBlocks, t.untyped)

	var group [2]uint64
	var set uint64
	for row := range t.sums.Cursor().Rows {
		if [2]uint64(row) != group && row[0] != 0 {
			numbered := sets.Next()
			set = c.firstSet() + numbered[1]
			counts.add(key{set, ofShape, nodesDetail}, numbered[2], 0)
		}
		group = [2]uint64(row)
		predicate, detail, count := row[2]+1, row[3], row[countField]
		isValue := detail >= c.firstValueDetail()
		addTo := func(shape uint64) {
			counts.add(key{shape, predicate, detail}, count, row[exampleField])
			if isValue {
				counts.add(key{shape, ofShape, triplesDetail}, count, 0)
			}
		}
		switch {
		case group[0] != 0:
			addTo(set)
			addTo(c.untypedShape())
		case group[1] == t.untypedBlock:
			addTo(c.untypedShape())
		default:
			for shape := range shapesOfBlocks.of(group[1]) {
				addTo(shape)
			}
		}
		addTo(c.wholeShape())
		if isValue {
			counts.add(key{c.wholeShape(), ofShape, detail}, count, 0)
			c.Totals.Triples += count
		}
	}
	if c.Purpose == ForStatistics {
		c.countObjects(counts)
	}
	c.counts = counts.finish()

	last := uint64(ofShape)
	for row := range c.counts.Cursor().Matching(c.wholeShape()) {
		if row[1] != last {
			last, c.Totals.Predicates = row[1], c.Totals.Predicates+1
		}
	}
}

func (c *Census) countNodes(counts *sums, shapesOfBlocks lists, untyped uint64) {
	var block uint64
	for row := range c.level.Names.Cursor().Rows {
		block++
		for shape := range shapesOfBlocks.of(block) {
			counts.add(key{shape, ofShape, nodesDetail}, row[kbisim.SizeField], 0)
		}
	}
	counts.add(key{c.untypedShape(), ofShape, nodesDetail}, untyped, 0)
	counts.add(key{c.wholeShape(), ofShape, nodesDetail}, c.Totals.Subjects, 0)
}

func (c *Census) countObjects(counts *sums) {
	stage := c.job.Meter.Begin("counting objects", "triples", int64(c.graph.Triples))
	object, predicate := noID, noID
	for batch := range c.tx.Edges(c.graph.ByTarget).Cursor().Batches {
		stage.Done.Add(int64(len(batch) / 3))
		for ; len(batch) > 0; batch = batch[3:] {
			if batch[0] == object && batch[1] == predicate || c.roles.Of(batch[1], batch[0]) == kbisim.Ignored {
				continue
			}
			if batch[0] != object {
				c.Totals.Objects++
			}
			object, predicate = batch[0], batch[1]
			counts.add(key{c.wholeShape(), c.predicates.Rank(predicate) + 1, objectsDetail}, 1, 0)
		}
	}
}

// numberSets names each set of properties by the hash of its IRIs, and numbers the sets by size and
// name. It returns (ordinal, number, subjects) for each, in the order in which the tallies have them.
func (c *Census) numberSets(tallies rows.Table) rows.Table {
	word, nodes := extsort.AnyValue, c.graph.Nodes
	bySize := extsort.NewRows(c.job, extsort.Config{Memory: 4 * c.share, Bounds: []uint64{nodes, word, word, nodes}})
	defer bySize.Close()
	var hasher naming.Hasher
	var iri []byte
	sums := tallies.Cursor()
	sums.Seek(1)
	for ordinal := uint64(0); sums.Peek() != nil; ordinal++ {
		group, first, last, subjects := [2]uint64(sums.Peek()), sums.Peek()[2], noID, uint64(0)
		hasher.Begin(naming.Resource)
		for ; sums.Peek() != nil && [2]uint64(sums.Peek()) == group; sums.Next() {
			row := sums.Peek()
			if row[2] == first && row[3] < c.firstValueDetail() {
				subjects += row[countField]
			}
			if row[2] != last {
				last = row[2]
				hasher.Add(naming.Of(c.predicates.IRI(last, &iri)), naming.Name{})
			}
		}
		name := hasher.Name()
		bySize.Add(nodes-subjects, name.High, name.Low, ordinal)
	}

	byOrdinal := extsort.NewRows(c.job, extsort.Config{Memory: 4 * c.share, Bounds: []uint64{nodes, nodes, nodes}})
	defer byOrdinal.Close()
	names, number := c.newTable(2), uint64(0)
	for row := range bySize.Sorted().Rows {
		names.Add(row[1], row[2])
		byOrdinal.Add(row[3], number, nodes-row[0])
		number++
	}
	c.setNames = names.Finish()
	return c.tableOf(byOrdinal.Sorted())
}

// link adds up the counts of value types by what the values count as.
func (c *Census) link() {
	links := c.newSums(key{c.firstSet() + c.setNames.Rows, c.predicates.Count, c.mostCode()}, 1, 8*c.share)
	for row := range c.counts.Cursor().Rows {
		if row[2] >= c.firstValueDetail() {
			for target := range c.targetsOf(c.valueTypeOf(row[2])) {
				links.add(key{row[0], row[1], uint64(target)}, row[countField], 0)
			}
		}
	}
	c.links = links.finish()
}
