package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A Join says what to make of a graph's triples and a value V of each one's neighbor,
// such as its block. What it makes are rows R that start with the triple's node.
type Join[V, R rows.Row] struct {
	Stage string // names the sorting for the user, if it comes to that
	Sides []Side
	// Select returns the selector of one worker. If the join is sorting, the triples come in the order of their neighbors.
	Select func(sorting bool) Selector[V, R]
	// Max and Distinct set up the sorter.
	Max      R
	Distinct bool
}

// A Selector appends the rows for some triples of a side to an empty slice, given their neighbors' values.
type Selector[V, R rows.Row] func(to []R, side Side, triples []Edge, values []V) []R

// Joined is the rows of a join, ascending by node. They are read once, and last until the join's budget is released.
type Joined[R rows.Row] struct {
	// Workers is how many may read at once.
	Workers int
	// Column has every node's value. It is nil if they did not fit, and the rows were sorted.
	Column *rows.Array
	// Reader returns the reader of one worker.
	Reader func() RangeReader[R]
	view   *View
}

// A RangeReader gives one worker the rows of ascending ranges of nodes, in a stream
// for each side or one for all. It must read each range to its end, and no further.
type RangeReader[R rows.Row] func(start, end uint64) []*rows.Stream[R]

// JoinColumn joins the triples with a column that has a value for every node. It is the one
// place that chooses between looking values up during a parallel scan, and sorting.
// It keeps no more of its own budget than it needs, and at most three quarters after a sort.
func JoinColumn[R rows.Row](v *View, budget *memory.Budget, column rows.Table[uint64], join Join[uint64, R]) *Joined[R] {
	if !v.Job.SortAlways {
		if array := rows.LoadArray(column, budget.Rest()); array != nil {
			budget.Trim()
			return Scan(v, array, join)
		}
	}
	runs := RunsOf(v.Job, column)
	defer runs.Close()
	return MergeJoin(v, budget, runs, join)
}

// A ValuedEdge is an outgoing triple, whatever its role, with a value of its object.
type ValuedEdge struct {
	Edge
	Value uint64
}

// JoinValues is JoinColumn for every triple as it stands. A subject's come in the order of their predicates.
func (v *View) JoinValues(budget *memory.Budget, column rows.Table[uint64], maxValue uint64) *Joined[ValuedEdge] {
	withValues := func(to []ValuedEdge, _ Side, triples []Edge, values []uint64) []ValuedEdge {
		to = slices.Grow(to, len(triples))[:len(triples)]
		for i := range triples {
			to[i] = ValuedEdge{triples[i], values[i]}
		}
		return to
	}
	return JoinColumn(v, budget, column, Join[uint64, ValuedEdge]{
		Stage: "joining values", Sides: []Side{Outgoing}, Max: ValuedEdge{Edge{v.Nodes, v.Predicates, v.Nodes}, maxValue},
		Select: func(bool) Selector[uint64, ValuedEdge] { return withValues },
	})
}

// Scan reads the triples where they lie, and looks the values up. A join that uses none needs no column.
func Scan[R rows.Row](v *View, column *rows.Array, join Join[uint64, R]) *Joined[R] {
	return &Joined[R]{Workers: v.Job.Threads, Column: column, view: v, Reader: func() RangeReader[R] {
		var cursors []*EdgeCursor
		var streams []*rows.Stream[R]
		var rangeEnd uint64
		var values []uint64
		selectRows := join.Select(false)
		for _, side := range join.Sides {
			cursor := v.Edges[side].Cursor()
			next := func() []Edge { return cursor.NextBelow(rangeEnd) }
			cursors, streams = append(cursors, cursor), append(streams, rows.Map(next, func(to []R, triples []Edge) []R {
				values = lookUpNeighbors(values, column, triples)
				return selectRows(to, side, triples, values)
			}))
		}
		return func(start, end uint64) []*rows.Stream[R] {
			for _, cursor := range cursors {
				cursor.SkipTo(start)
			}
			rangeEnd = end
			return streams
		}
	}}
}

func lookUpNeighbors(values []uint64, column *rows.Array, triples []Edge) []uint64 {
	if column == nil {
		return nil
	}
	values = slices.Grow(values[:0], len(triples))[:len(triples)]
	for i := range triples {
		values[i] = column.At(triples[i].Neighbor)
	}
	return values
}

// MergeJoin is the paper's external join. It merges the triples, sorted by neighbor, with the runs
// of values, and sorts the rows by node. It keeps at most three quarters of its own budget.
func MergeJoin[V, R rows.Row](v *View, budget *memory.Budget, runs Runs[V], join Join[V, R]) *Joined[R] {
	byNode := extsort.New(v.Job, budget, extsort.Config[R]{Max: join.Max, Workers: v.Job.Threads, Distinct: join.Distinct})
	for _, side := range join.Sides {
		byNeighbor := v.Edges[1-side]
		stage := v.Job.Meter.Begin(join.Stage, "edges", int64(byNeighbor.Base.Rows))
		v.Job.ForRanges(v.Job.Threads, v.Nodes, maxRunNodes, func(worker int, ranges job.Ranges) {
			edges, valueOf, selectRows := byNeighbor.Cursor(), runs.Cursor(), join.Select(true)
			var values []V
			var selected []R
			for start, end := range ranges {
				valueOf.SkipTo(start)
				for triples := range edges.Between(start, end) {
					values = values[:0]
					for i, edge := range triples {
						values, triples[i] = append(values, valueOf.At(edge.Node)), edge.Reversed()
					}
					selected = selectRows(selected[:0], side, triples, values)
					byNode.Input(worker).AddBatch(selected)
					stage.Done.Add(int64(len(triples)))
				}
			}
		})
	}
	sorted := []*rows.Stream[R]{byNode.SortedWithin(budget.Size() / 4 * 3)}
	return &Joined[R]{Workers: 1, view: v, Reader: func() RangeReader[R] {
		return func(uint64, uint64) []*rows.Stream[R] { return sorted }
	}}
}

// RangeSize returns how many nodes a worker should take at a time, so that all finish together.
func (j *Joined[R]) RangeSize() uint64 { return min(j.view.Nodes/uint64(16*j.Workers)+1, maxRunNodes) }

// Each visits the rows in batches, which it may overwrite. A worker gets all rows of a node, and its nodes ascend.
func (j *Joined[R]) Each(stageName string, visit func(worker int, batch []R)) {
	stage := j.view.Job.Meter.Begin(stageName, "nodes", int64(j.view.Nodes))
	j.view.Job.ForRanges(j.Workers, j.view.Nodes, j.RangeSize(), func(worker int, ranges job.Ranges) {
		read := j.Reader()
		for start, end := range ranges {
			for _, stream := range read(start, end) {
				for batch := stream.NextBelow(end); len(batch) > 0; batch = stream.NextBelow(end) {
					visit(worker, batch)
				}
			}
			stage.Done.Add(int64(end - start))
		}
	})
}
