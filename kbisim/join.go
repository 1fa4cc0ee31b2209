package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// signByJoin is the paper's external path: it merge-joins the edges, sorted by
// their other end, with the previous level, sorts the pairs by node, and scans them.
func signByJoin(g *graph, code *pairCode, previous *Level, available int, stage string) *signatures {
	bounds := []uint64{g.nodes, 2*g.predicates<<code.blockBits | previous.Blocks}
	runs := previous.blockRuns()
	if !code.dense {
		bounds = []uint64{g.nodes, 2 * g.predicates, extsort.AnyValue, extsort.AnyValue}
		runs = previous.nameRuns(runs, available)
	}
	pairs := extsort.NewRows(g.job, extsort.Config{Memory: available, Lanes: g.job.Threads, Bounds: bounds, Distinct: true})
	defer pairs.Close()

	for _, side := range g.sides() {
		opposite := 1 - side
		object := objectField(opposite)
		joinRuns(g, opposite, runs, stage+", joining", func(lane int, edges, run []uint64) {
			out := pairs.Lane(lane)
			for ; len(edges) > 0; edges = edges[3:] {
				switch node, step := edges[2], edges[1]<<1|side; {
				case g.roles.Of(edges[1], edges[object]) != Edge:
				case code.dense:
					out.Add(node, step<<code.blockBits|run[0])
				default:
					out.Add(node, step, run[0], run[1])
				}
			}
		})
	}
	runs.File.Close()

	sorted := []*rows.Stream{pairs.SortedWithin(available - available/4)}
	s := newSignatures(g, 1, available/4, stage)
	s.sign(g.labels, func() (spelling, pairSource, func()) {
		return code, func(uint64, uint64) []*rows.Stream { return sorted }, func() {}
	})
	return s
}

// joinRuns calls visit, on all threads, with batches of a side's edges and the
// values of the run that their nodes are in.
func joinRuns(g *graph, side uint64, runs rows.Table, stageName string, visit func(lane int, edges, run []uint64)) {
	stage := g.job.Meter.Begin(stageName, "edges", int64(g.edges[side].Base.Rows))
	dealer := g.job.Deal(g.nodes, longestRun)
	g.job.Workers(g.job.Threads, func(lane int) {
		edges, cursor := g.edges[side].Cursor(), runs.Cursor()
		var run []uint64
		for start, end := range dealer.Ranges {
			edges.SkipTo(start)
			cursor.SkipTo(start)
			joined := 0
			for node := start; node < end; {
				run = append(run[:0], cursor.Next()...)
				node = end
				if next := cursor.Peek(); next != nil {
					node = next[0]
				}
				for batch := edges.TakeBelow(node); len(batch) > 0; batch = edges.TakeBelow(node) {
					visit(lane, batch, run[1:])
					joined += len(batch) / 3
				}
			}
			stage.Done.Add(int64(joined))
		}
	})
}
