package schema

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// eachTriple calls visit with batches of triples and their objects' value types. A lane
// gets its triples in order, and all triples of a subject.
func (c *Census) eachTriple(values rows.Table, memory int, visit func(lane int, triples, types []uint64)) {
	if !c.job.SortAlways {
		if lookup := rows.LoadArray(&values.Cursor().Stream, values.Rows, memory); lookup != nil {
			defer lookup.Free()
			c.scanTriples(lookup, visit)
			return
		}
	}
	c.joinTriples(values, memory, visit)
}

func (c *Census) scanTriples(values *rows.Array, visit func(lane int, triples, types []uint64)) {
	nodes := c.graph.Terms.Count()
	stage := c.job.Meter.Begin("counting", "triples", int64(c.graph.Triples))
	dealer := c.job.Deal(nodes, min(nodes/uint64(16*c.job.Threads)+1, 1<<15))
	c.job.Workers(c.job.Threads, func(lane int) {
		edges := c.tx.Edges(c.graph.BySource).Cursor()
		var types []uint64
		for start, end := range dealer.Ranges {
			edges.SkipTo(start)
			for batch := edges.TakeBelow(end); len(batch) > 0; batch = edges.TakeBelow(end) {
				types = types[:0]
				for i := 2; i < len(batch); i += 3 {
					types = append(types, batch[i])
				}
				values.Replace(types, 1)
				visit(lane, batch, types)
				stage.Done.Add(int64(len(types)))
			}
		}
	})
}

func (c *Census) joinTriples(values rows.Table, memory int, visit func(lane int, triples, types []uint64)) {
	nodes := c.graph.Terms.Count()
	bySource := extsort.NewRows(c.job, extsort.Config{Memory: memory, Bounds: []uint64{nodes, c.graph.Predicates.Count(), nodes, c.mostValueType()}})
	defer bySource.Close()
	stage, column := c.job.Meter.Begin("joining values", "triples", int64(c.graph.Triples)), values.Cursor()
	for batch := range c.tx.Edges(c.graph.ByTarget).Cursor().Batches {
		stage.Done.Add(int64(len(batch) / 3))
		for ; len(batch) > 0; batch = batch[3:] {
			bySource.Add(batch[2], batch[1], batch[0], column.At(batch[0])[0])
		}
	}

	stage = c.job.Meter.Begin("counting", "triples", int64(c.graph.Triples))
	var triples, types []uint64
	for batch := range bySource.Sorted().Batches {
		for triples, types = triples[:0], types[:0]; len(batch) > 0; batch = batch[4:] {
			triples, types = append(triples, batch[:3]...), append(types, batch[3])
		}
		visit(0, triples, types)
		stage.Done.Add(int64(len(types)))
	}
}

func (c *Census) mostValueType() uint64 { return 2*c.level.Blocks + 1 }
