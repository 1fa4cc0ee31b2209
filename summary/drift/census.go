package drift

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/summary"
)

// A census is the sizes of what one summary holds, as sorted tables.
type census struct {
	blocks   rows.Table // name [2], size; a block's number is its ordinal here
	classes  rows.Table // class, size
	patterns rows.Table // class, predicate, target, size
}

// A counter takes a census. At most two of its sorters hold memory at a time.
type counter struct {
	census
	job          *job.Job
	source       *source
	iris         *summary.Ranking
	sorterMemory int
	stage        *job.Stage
	labels       rows.Table // block, class or datatype
}

func takeCensus(s *source, iris *summary.Ranking, memory int, stage *job.Stage) census {
	c := &counter{job: s.lines.File.Job(), source: s, iris: iris, sorterMemory: memory / 2, stage: stage}
	if !s.grouped {
		c.groupLines()
	}
	maxBlocks := min(s.lines.Rows, s.header.nodes)
	edges := c.newSorter(c.sorterMemory, extsort.AnyValue, extsort.AnyValue, maxBlocks, iris.Count)
	defer edges.Close()
	labels := c.newSorter(c.sorterMemory/2, maxBlocks, iris.Count, datatypeLine)
	defer labels.Close()
	if err := c.splitLines(edges, labels); err != nil {
		c.job.Fail(s.invalid(err))
	}
	s.lines.File.Close()
	c.countClasses(labels)
	labels.Close()

	steps := c.newSorter(c.sorterMemory, c.blocks.Rows, iris.Count, iris.Count)
	defer steps.Close()
	if err := c.joinTargets(edges, steps); err != nil {
		c.job.Fail(s.invalid(err))
	}
	edges.Close()
	c.countPatterns(steps)
	c.labels.File.Close()
	return c.census
}

func (c *counter) newSorter(memory int, bounds ...uint64) *extsort.Rows {
	return extsort.NewRows(c.job, extsort.Config{Memory: memory, Bounds: bounds, Distinct: true})
}

func (c *counter) groupLines() {
	const half = extsort.AnyValue // of a name
	sorter := c.newSorter(2*c.sorterMemory, half, half, edgeLine, 1<<valueBits-1, half, half)
	defer sorter.Close()
	for batch := range c.source.lines.Cursor().Batches {
		sorter.Lane(0).AddBatch(batch)
	}
	c.source.lines.File.Close()
	sorted := rows.NewWriter(c.job.Scratch(), lineFields)
	sorted.AddAll(sorter.Sorted())
	c.source.lines = sorted.Finish()
}

func nameAt(row []uint64) naming.Name { return naming.Name{High: row[0], Low: row[1]} }

// splitLines numbers the blocks and checks their sizes. It adds (target's name,
// block, predicate) to edges, and (block, class or datatype, kind of line) to labels.
func (c *counter) splitLines(edges, labels *extsort.Rows) error {
	blocks, lines := rows.NewWriter(c.job.Scratch(), nameFields+1), c.source.lines.Cursor()
	defer func() { c.blocks = blocks.Finish() }()
	var members uint64
	nodes := c.source.header.nodes
	for block := uint64(0); lines.Peek() != nil; block++ {
		name, start := nameAt(lines.Peek()), lines.Ordinal()
		size, err := c.splitBlock(block, lines, edges, labels)
		if err != nil {
			return fmt.Errorf("%s%s> %w", summary.BlockPrefix, name, err)
		}
		members += size
		if members > nodes {
			return fmt.Errorf("the sizes of its blocks add up to more than its %d nodes", nodes)
		}
		blocks.Add(name.High, name.Low, size)
		c.stage.Done.Add(int64(lines.Ordinal() - start))
	}
	if members < nodes {
		return fmt.Errorf("the sizes of its blocks add up to %d, not to its %d nodes", members, nodes)
	}
	return nil
}

// splitBlock takes the lines of the next block and returns its size.
func (c *counter) splitBlock(block uint64, lines *rows.Cursor, edges, labels *extsort.Rows) (size uint64, err error) {
	var has [edgeLine + 1]bool
	name := nameAt(lines.Peek())
	for row := lines.Peek(); row != nil && nameAt(row) == name; row = lines.Peek() {
		kind, value := row[2], row[3]
		has[kind] = true
		switch {
		case kind == edgeLine:
			edges.Add(row[4], row[5], block, fieldOf(c.iris, value))
		case kind != sizeLine:
			labels.Add(block, fieldOf(c.iris, value), kind)
		case size != 0 && size != value:
			return 0, errors.New("has two sizes")
		default:
			size = value
		}
		lines.Next()
	}
	switch {
	case !has[sizeLine]:
		return 0, errors.New("has no size")
	case has[datatypeLine] && (has[classLine] || has[edgeLine]):
		return 0, errors.New("holds literals, yet has a class or an edge")
	}
	return size, nil
}

// countClasses sums the sizes of each class's blocks, and keeps the labels as a table.
func (c *counter) countClasses(labels *extsort.Rows) {
	sizes := newTally(c.job, c.sorterMemory/2, c.iris.Count, c.source.header.nodes)
	defer sizes.close()
	table, blocks := rows.NewWriter(c.job.Scratch(), 2), newSizeCursor(c.blocks)
	for row := range labels.Sorted().Rows {
		table.Add(row[0], row[1])
		if row[2] == classLine {
			sizes.add(pattern{row[1]}, blocks.sizeOf(row[0]))
		}
	}
	c.labels, c.classes = table.Finish(), sizes.table(1)
}

// joinTargets adds (block, predicate, class or datatype of the target) to steps.
// The sorter drops repeats, so a block counts once however many such edges it has.
func (c *counter) joinTargets(edges, steps *extsort.Rows) error {
	blocks, labels := c.blocks.Cursor(), newLabelCursor(c.labels)
	var target uint64
	for batch := range edges.Sorted().Batches {
		for edge := range slices.Chunk(batch, 4) {
			row := blocks.Peek()
			for ; row != nil && rows.Less(row[:nameFields], edge); row = blocks.Peek() {
				blocks.Next()
				target++
			}
			if row == nil || nameAt(row) != nameAt(edge) {
				return fmt.Errorf("an edge leads to %s%s>, which has no size", summary.BlockPrefix, nameAt(edge))
			}
			for label := range labels.of(target) {
				steps.Add(edge[2], edge[3], label)
			}
		}
		c.stage.Done.Add(int64(len(batch) / 4))
	}
	return nil
}

func (c *counter) countPatterns(steps *extsort.Rows) {
	sizes := newTally(c.job, c.sorterMemory, c.iris.Count, c.source.header.nodes)
	defer sizes.close()
	blocks, labels := newSizeCursor(c.blocks), newLabelCursor(c.labels)
	for step := range steps.Sorted().Rows {
		size := blocks.sizeOf(step[0])
		for class := range labels.of(step[0]) {
			sizes.add(pattern{class, step[1], step[2]}, size)
		}
	}
	steps.Close()
	c.patterns = sizes.table(len(pattern{}))
}
