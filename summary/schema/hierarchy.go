package schema

import "github.com/rdfsum/rdfsum/internal/extmem/rows"

// A subclass is an rdfs:subClassOf triple.
type subclass struct{ class, superclass uint64 }

// A lineage says that a class is its own ancestor, or reaches one through rdfs:subClassOf.
type lineage struct{ ancestor, class uint64 }

// All blank nodes in use as types are followed as the superclasses of one class,
// whose id no node has. Its shapes are listed under a block that no subject has.
func (c *Census) anonymousClass() uint64 { return c.view.Nodes }

const anonymousBlock = 0

// shapesOfBlocks returns, by block, the ranks of its classes and of their superclasses that are classes too.
func (c *Census) shapesOfBlocks(t tallies, classes classRanks) lists {
	lineages := c.followSuperclasses(classes.ids, t.subclasses)
	defer lineages.Close()
	shapes, byClass := newSet(c, 3, listItem{c.level.Blocks, c.types.Count}), newSet(c, 2, listItem{c.types.Count, c.types.Count})
	for row := range lineages.Scan().Rows {
		if ancestor, isClass := classes.rank(row.ancestor); isClass && row.class == c.anonymousClass() {
			shapes.Add(listItem{anonymousBlock, ancestor})
		} else if isClass {
			class, _ := classes.rank(row.class)
			byClass.Add(listItem{class, ancestor})
		}
	}
	ancestors := c.newLists(c.types.Count, byClass)
	defer ancestors.free()
	for row := range t.classes.Scan().Rows {
		class, _ := classes.rank(row.class)
		for ancestor := range ancestors.of(class) {
			shapes.Add(listItem{row.block, ancestor})
		}
	}
	return c.newLists(c.level.Blocks, shapes)
}

// followSuperclasses returns all lineages in a sorted scratch table. It goes one step up at a time until none is new, so cycles end.
func (c *Census) followSuperclasses(classes rows.Table[classOfBlock], subclasses rows.Table[subclass]) rows.Table[lineage] {
	anonymous := lineage{c.anonymousClass(), c.anonymousClass()}
	known, reached, above := rows.NewScratch[lineage](c.job).Finish(), newSet(c, 3, anonymous), subclasses.Cursor()
	reached.Add(anonymous)
	for row := range classes.Scan().Rows {
		reached.Add(lineage{row.class, row.class})
	}
	for reached.Count() > 0 && !c.job.Failed() {
		next, merged, old := newSet(c, 2, anonymous), rows.NewScratch[lineage](c.job), known.Scan()
		for row := range reached.Sorted().Rows {
			for before := range old.While(func(other *lineage) bool { return rows.Less(other, &row) }) {
				merged.Add(before)
			}
			if other := old.Peek(); other == nil || *other != row {
				merged.Add(row)
				for edge := range above.Matching(row.ancestor) {
					next.Add(lineage{edge.superclass, row.class})
				}
			}
		}
		all := merged.FinishWith(old)
		reached.Close()
		known.Close()
		known, reached = all, next
	}
	reached.Close()
	return known
}
