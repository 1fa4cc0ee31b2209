package kbisim

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// A quotient is the graph whose nodes are the blocks of a level that splits nothing.
//
// No later level splits anything either, which is where the paper stops. Names
// still change from level to level, and must be those that a dump that stops
// later would give. The quotient is enough to compute them.
type quotient struct {
	*graph
	scratch  *tables.Tx
	members  tables.Ref
	identity rows.Table
}

// smallQuotient returns the quotient for the levels after the given ones, or nil
// if it has so many edges that sorting them costs more than scanning the graph.
func smallQuotient(whole *graph, levels []tables.Level) *quotient {
	last := len(levels) - 1
	for levels[last].Renamed != nil {
		last--
	}
	if slices.ContainsFunc(levels[last:], func(level tables.Level) bool { return len(level.Moved) > 0 }) {
		return nil // later levels could not share a table that does not tell the whole partition
	}
	var pairs uint64
	for row := range whole.tx.Table(levels[last].Names).Cursor().Rows {
		if pairs += row[LengthField]; pairs > whole.stored.Triples/4 {
			return nil
		}
	}
	return newQuotient(whole, levels[last])
}

func newQuotient(whole *graph, stable tables.Level) *quotient {
	j, scratch := whole.job, whole.tx.Scratch()
	level := OpenLevel(whole.tx, stable, whole.nodes)
	defer level.Close()
	g := *whole
	g.nodes, g.roles, g.weights = level.Blocks+1, &Roles{}, &level.Names

	edges := tables.NewEdgeSorter(scratch, g.nodes, g.predicates, j.Memory/2)
	defer edges.Close()
	project(whole, level, Projection{Edges: edges.Add, Memory: j.Memory/2 - j.Memory/16})
	bySource, byTarget := edges.Finish()
	g.edges = [2]tables.Edges{{Base: scratch.Table(bySource)}, {Base: scratch.Table(byTarget)}}

	labelOf := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 2, Bounds: []uint64{g.nodes, g.nodes}, Distinct: true})
	defer labelOf.Close()
	labelOf.Add(0, 0)
	level.PairWith(&whole.labels.Cursor().Stream, func(block, label uint64) { labelOf.Add(block, label) })
	labels, identity := scratch.NewTable(1), scratch.NewTable(1)
	for row := range labelOf.Sorted().Rows {
		identity.Add(row[0])
		labels.Add(row[1])
	}
	g.labels = labels.Finish()
	return &quotient{graph: &g, scratch: scratch, members: stable.Members, identity: identity.Finish()}
}

// rename builds the level after previous, which is the stable one or a later one.
func (q *quotient) rename(words *vocabulary, previous tables.Level, stage string) (next tables.Level, external bool) {
	level := &Level{Blocks: previous.Blocks, Names: q.tx.Table(previous.Names), Members: q.identity, job: q.job}
	if previous.Renamed != nil {
		level.Members = q.tx.Table(*previous.Renamed)
	}
	next, external = refine(q.graph, words, level, stage)
	renamed := next.Members
	next.Members, next.Renamed = q.members, &renamed
	return next, external
}

func (q *quotient) close() { q.scratch.End() }
