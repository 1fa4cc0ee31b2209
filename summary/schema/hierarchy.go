package schema

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// shapesOfBlocks returns, by block, the ranks of its classes and of their superclasses that are classes too.
func (c *Census) shapesOfBlocks(t tallies) lists {
	// All blank types are followed as one class, whose id no node has.
	anonymous := c.graph.Terms.Count()
	ancestors := c.ancestors(t.supers, func(add func(node, origin uint64)) {
		for row := range t.classes.Cursor().Rows {
			add(row[0], row[0])
		}
		for row := range t.blankTypes.Cursor().Rows {
			add(row[0], anonymous)
		}
	})
	defer ancestors.File.Close()
	above := c.newLists(c.names.Count, c.names.Count, func(add func(class, ancestor uint64)) {
		for row := range ancestors.Cursor().Rows {
			if ancestor, isClass := c.rankOfClass(row[0]); isClass && row[1] == anonymous {
				add(c.names.Count, ancestor)
			} else if isClass {
				class, _ := c.rankOfClass(row[1])
				add(class, ancestor)
			}
		}
	})
	defer above.free()

	reached := c.newTable(1)
	for class := range above.of(c.names.Count) {
		reached.Add(class)
	}
	c.anonymous = reached.Finish().Cursor()

	return c.newLists(c.level.Blocks, c.names.Count, func(add func(block, class uint64)) {
		for row := range t.classes.Cursor().Rows {
			class, _ := c.rankOfClass(row[0])
			for ancestor := range above.of(class) {
				add(row[1], ancestor)
			}
		}
	})
}

// ancestors extends pairs of (node, origin) along sorted (node, superclass) until no
// new pair turns up, so cycles end. It returns them all, sorted, in a scratch file.
func (c *Census) ancestors(supers rows.Table, seed func(add func(node, origin uint64))) rows.Table {
	nodes := c.graph.Terms.Count()
	config := extsort.Config{Memory: 4 * c.share, Bounds: []uint64{nodes, nodes}, Distinct: true}
	known, reached, above := rows.NewWriter(c.job.Scratch(), 2).Finish(), extsort.NewRows(c.job, config), supers.Cursor()
	seed(func(node, origin uint64) { reached.Add(node, origin) })
	for reached.Count() > 0 && !c.job.Failed() {
		next, merged, old := extsort.NewRows(c.job, config), rows.NewWriter(c.job.Scratch(), 2), known.Cursor()
		for pair := range reached.Sorted().Rows {
			for old.Peek() != nil && rows.Less(old.Peek(), pair) {
				merged.Add(old.Next()...)
			}
			if old.Peek() != nil && !rows.Less(pair, old.Peek()) {
				continue
			}
			merged.Add(pair...)
			for edge := range above.Matching(pair[0]) {
				next.Add(edge[1], pair[1])
			}
		}
		merged.AddAll(&old.Stream)
		reached.Close()
		known.File.Close()
		known, reached = merged.Finish(), next
	}
	reached.Close()
	return known
}
