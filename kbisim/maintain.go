package kbisim

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// Changes are what an update did to the graph, as sorted tables that start with a node.
type Changes struct {
	Sources, Targets rows.Table // the added and deleted triples, by each end
	Kinds            rows.Table // the nodes that came or went
}

// A Policy says when maintaining gives way to building afresh.
type Policy struct {
	// RebuildShare: a level is built when its queued nodes and their edges are
	// more than one in so many of the graph's.
	RebuildShare uint64
	// Slack is the number of rows below which no share matters.
	Slack uint64
}

// DefaultPolicy switches where the two were measured to cost the same.
var DefaultPolicy = Policy{RebuildShare: 64, Slack: 4096}

// Work is what an update did at one level. A level that is built counts every node.
type Work struct {
	Checked, Changed uint64
	Rebuilt          bool
}

// Maintain is the paper's Add_Edges, for deletions and labels too. It returns the
// partition's levels for the changed graph, and commits nothing.
//
// At each level it signs again the nodes whose edges or label changed, and the
// parents of those that changed block one level down. Names come from content,
// so blocks split, merge, appear and vanish with no case of their own.
func Maintain(tx *tables.Tx, stored tables.Graph, kept tables.Partition, changes Changes, policy Policy) (tables.Partition, []Work) {
	b := newBuilder(tx, stored, kept)
	defer b.close()
	m := newMaintainer(b.graph(), changes, policy)
	defer m.close()
	b.partition.Levels = b.partition.Levels[:0]
	var work []Work
	for number, level := range kept.Levels {
		tx.Job().Meter.Begin(fmt.Sprintf("updating level %d", number), "", 0)
		queue := m.queue(number)
		moves, affordable := m.resign(queue, b.partition.Levels, level)
		queue.File.Close()
		if !affordable {
			break
		}
		b.partition.Levels = append(b.partition.Levels, m.patch(level, moves))
		work = append(work, Work{Checked: queue.Rows, Changed: moves.Rows})
		m.remember(number, moves)
	}
	m.close()
	return b.buildRest(kept, work)
}

// Rebuild builds all of a partition's levels for a graph whose ids have changed, and commits nothing.
func Rebuild(tx *tables.Tx, stored tables.Graph, kept tables.Partition) (tables.Partition, []Work) {
	b := newBuilder(tx, stored, kept)
	defer b.close()
	b.partition.Levels = nil
	return b.buildRest(kept, nil)
}

// buildRest builds up to the highest level that was asked for.
func (b *builder) buildRest(kept tables.Partition, work []Work) (tables.Partition, []Work) {
	done := func() bool {
		return b.reached(len(kept.Levels)-1) && (!kept.Full || b.reached(Full) || b.reached(MaxLevel+1))
	}
	for !b.tx.Job().Failed() && !done() {
		b.addLevel()
		work = append(work, Work{Checked: b.stored.Nodes, Changed: b.stored.Nodes, Rebuilt: true})
	}
	return b.partition, work
}

// A maintainer carries an update through one partition's levels.
type maintainer struct {
	*graph
	changes Changes
	policy  Policy
	// allowance is the most queued nodes and edges that a level is maintained with.
	allowance uint64
	cursors   [2]*tables.EdgeCursor
	steps     *stepNames
	// relabeled and moved are the moves at level 0 and at the level before.
	relabeled, moved rows.Table
	// parentEdges counts the edges that led to the queued nodes. Each must be read again to sign them.
	parentEdges uint64
}

func newMaintainer(g *graph, changes Changes, policy Policy) *maintainer {
	size := g.stored.Nodes + uint64(len(g.sides()))*g.stored.Triples
	return &maintainer{
		graph: g, changes: changes, policy: policy, allowance: size/policy.RebuildShare + policy.Slack,
		cursors: [2]*tables.EdgeCursor{g.edges[outgoing].Cursor(), g.edges[incoming].Cursor()}, steps: newStepNames(g),
	}
}

// queue returns a scratch table of the nodes to sign again at a level. It stops
// looking for parents once it has more than the allowance.
func (m *maintainer) queue(level int) rows.Table {
	nodes := extsort.NewRows(m.job, extsort.Config{Memory: m.job.Memory / 2, Bounds: []uint64{m.nodes}, Distinct: true})
	defer nodes.Close()
	addAll := func(table rows.Table) {
		for row := range table.Cursor().Rows {
			nodes.Add(row[0])
		}
	}
	if level == 0 {
		addAll(m.changes.Kinds)
		m.addRetyped(nodes)
	} else {
		addAll(m.relabeled)
		for _, side := range m.sides() {
			addAll([...]rows.Table{m.changes.Sources, m.changes.Targets}[side])
			m.addParents(nodes, 1-side)
		}
	}
	queue := rows.NewWriter(m.job.Scratch(), 1)
	queue.AddAll(nodes.Sorted())
	return queue.Finish()
}

// addRetyped adds the subjects of the changed triples that may give a class.
func (m *maintainer) addRetyped(nodes *extsort.Rows) {
	for triple := range m.changes.Sources.Cursor().Rows {
		if m.roles.IsTyping(triple[1]) {
			nodes.Add(triple[0])
		}
	}
}

// addParents adds the nodes at the other end of the moved nodes' edges on a side.
func (m *maintainer) addParents(nodes *extsort.Rows, side uint64) {
	for move := range m.moved.Cursor().Rows {
		for batch := range m.cursors[side].Of(move[moveNode]).Batches {
			for edges := m.roles.keepEdges(batch, side); len(edges) > 0; edges = edges[3:] {
				nodes.Add(edges[2])
				m.parentEdges++
			}
			if m.parentEdges > m.allowance {
				return
			}
		}
	}
}

func (m *maintainer) remember(level int, moves rows.Table) {
	if level > 1 {
		m.moved.File.Close()
	}
	m.moved, m.parentEdges = moves, 0
	if level == 0 {
		m.relabeled = moves
	}
}

func (m *maintainer) close() {
	m.steps.close()
	m.relabeled.File.Close()
	m.moved.File.Close()
}
