package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// A Projection receives a graph's triples with blocks in place of nodes, in
// batches that it may overwrite, on a lane for each of the job's threads.
type Projection struct {
	// Edges gets rows of (source's block, predicate, target's block).
	Edges func(lane int, batch []uint64)
	// Classes, if set, gets rows of (source's block, predicate, class).
	Classes func(lane int, batch []uint64)
	// EveryEdge asks for a row per edge. Otherwise many repeats are left out.
	EveryEdge bool
	// Memory is what projecting may use.
	Memory int
}

// Project maps the stored graph onto a level that was built with the options.
func Project(tx *tables.Tx, options tables.Options, level *Level, p Projection) {
	project(openGraph(tx, tx.Manifest().Graph, options), level, p)
}

func project(g *graph, level *Level, p Projection) {
	if blocks := level.loadBlocks(p.Memory); blocks != nil {
		defer blocks.Free()
		projectByScan(g, blocks, p)
	} else {
		projectByJoin(g, level, p)
	}
}

func projectByScan(g *graph, blocks *rows.Array, p Projection) {
	stage := g.job.Meter.Begin("joining blocks", "nodes", int64(g.nodes))
	dealer := g.job.Deal(g.nodes, min(g.nodes/uint64(16*g.job.Threads)+1, mostSegmentNodes))
	g.job.Workers(g.job.Threads, func(lane int) {
		out, edges := newProjector(g, p, lane), g.edges[outgoing].Cursor()
		for start, end := range dealer.Ranges {
			edges.SkipTo(start)
			for batch := edges.TakeBelow(end); len(batch) > 0; batch = edges.TakeBelow(end) {
				blocks.Replace(batch, 3)
				for i := 0; i+2 < len(batch); i += 3 {
					switch source, predicate, target := batch[i], batch[i+1], batch[i+2]; g.roles.Of(predicate, target) {
					case Edge:
						out.edges = append(out.edges, source, predicate, target)
					case Class:
						out.classes = append(out.classes, source, predicate, target)
					case Ignored:
					}
				}
				if len(out.edges) > 0 {
					blocks.Replace(out.edges[2:], 3)
				}
				out.flush()
			}
			stage.Done.Add(int64(end - start))
		}
	})
}

func projectByJoin(g *graph, level *Level, p Projection) {
	// A class travels in the target's place, as a number above every block.
	firstClass := level.Blocks + 1
	bySource := extsort.NewRows(g.job, extsort.Config{
		Memory: p.Memory, Lanes: g.job.Threads, Distinct: !p.EveryEdge,
		Bounds: []uint64{g.nodes, g.predicates, firstClass + g.nodes},
	})
	defer bySource.Close()
	runs := level.blockRuns()
	joinRuns(g, incoming, runs, "joining blocks", func(lane int, edges, run []uint64) {
		for ; len(edges) > 0; edges = edges[3:] {
			switch target, predicate, source := edges[0], edges[1], edges[2]; g.roles.Of(predicate, target) {
			case Edge:
				bySource.Lane(lane).Add(source, predicate, run[0])
			case Class:
				bySource.Lane(lane).Add(source, predicate, firstClass+target)
			case Ignored:
			}
		}
	})
	runs.File.Close()

	out, members := newProjector(g, p, 0), level.Members.Cursor()
	for batch := range bySource.Sorted().Batches {
		for ; len(batch) > 0; batch = batch[3:] {
			if source := members.At(batch[0])[0]; batch[2] < firstClass {
				out.edges = append(out.edges, source, batch[1], batch[2])
			} else {
				out.classes = append(out.classes, source, batch[1], batch[2]-firstClass)
			}
		}
		out.flush()
	}
}

// A projector gathers one lane's rows.
type projector struct {
	Projection
	lane                       int
	edges, classes             []uint64
	recentEdges, recentClasses recentRows
}

func newProjector(g *graph, p Projection, lane int) *projector {
	size := 64
	for size < 1<<13 && uint64(size) < g.nodes {
		size *= 2
	}
	return &projector{Projection: p, lane: lane, recentEdges: make(recentRows, size), recentClasses: make(recentRows, size/4)}
}

func (p *projector) flush() {
	if !p.EveryEdge {
		p.edges = p.recentEdges.dropKnown(p.edges)
	}
	p.Edges(p.lane, p.edges)
	if p.Classes != nil {
		p.Classes(p.lane, p.recentClasses.dropKnown(p.classes))
	}
	p.edges, p.classes = p.edges[:0], p.classes[:0]
}

// recentRows remembers rows that start with a block, which is never 0. A regular
// graph has few distinct ones, and then almost nothing is left to sort.
type recentRows [][3]uint64

func (r recentRows) dropKnown(batch []uint64) []uint64 {
	kept := 0
	for i := 0; i+2 < len(batch); i += 3 {
		a, b, c := batch[i], batch[i+1], batch[i+2]
		batch[kept], batch[kept+1], batch[kept+2] = a, b, c
		slot := &r[(a*0x9E3779B97F4A7C15+b*0xC2B2AE3D27D4EB4F+c*0x165667B19E3779F9)>>40&uint64(len(r)-1)]
		if (slot[0]^a)|(slot[1]^b)|(slot[2]^c) != 0 {
			kept += 3
		}
		slot[0], slot[1], slot[2] = a, b, c
	}
	return batch[:kept]
}
