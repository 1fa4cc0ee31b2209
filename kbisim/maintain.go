package kbisim

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
	"github.com/rdfsum/rdfsum/tables/update"
)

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

// AddEdges returns a partition's levels for the changed graph, and commits nothing.
//
// At each level it signs again the queued nodes: those whose edges or label changed, and
// the parents of those that moved one level down. Names come from content, so blocks split,
// merge, appear and vanish with no case of their own. It therefore serves for deleted edges
// and for the paper's Add_Nodes too. Once a level costs more than building it, the rest are built.
func AddEdges(tx *tables.Tx, stored tables.Graph, kept tables.Partition, changes update.Changes, policy Policy) (tables.Partition, []Work) {
	b := newBuilder(tx, stored, tables.Partition{Options: kept.Options, Full: kept.Full})
	defer b.close()
	m := &maintainer{NodeCursor: b.view().NodeCursor(), changes: changes}
	m.allowance = (stored.Nodes+uint64(len(m.Sides()))*stored.Triples)/policy.RebuildShare + policy.Slack
	var work []Work
	for number, level := range kept.Levels {
		m.Job.Meter.Begin(fmt.Sprintf("updating level %d", number), "", 0)
		queue, affordable := m.enqueue(number)
		var moves rows.Table[tables.Move]
		if affordable {
			moves, affordable = m.signQueue(queue, b.Levels, level)
		}
		if queue.Close(); !affordable {
			break
		}
		b.Levels = append(b.Levels, level.Patch(m.View, moves, policy.Slack))
		work = append(work, Work{Checked: queue.Rows, Changed: moves.Rows})
		if number == 0 {
			m.relabeled = moves
		} else if number > 1 {
			m.moved.Close() // at level 1 it is still m.relabeled
		}
		m.moved = moves
	}
	m.relabeled.Close()
	m.moved.Close()
	return b.buildRest(kept, work)
}

// Rebuild builds all of a partition's levels for a graph whose ids have changed, and commits nothing.
func Rebuild(tx *tables.Tx, stored tables.Graph, kept tables.Partition) (tables.Partition, []Work) {
	b := newBuilder(tx, stored, tables.Partition{Options: kept.Options, Full: kept.Full})
	defer b.close()
	return b.buildRest(kept, nil)
}

// buildRest builds up to the highest level that was asked for.
func (b *builder) buildRest(kept tables.Partition, work []Work) (tables.Partition, []Work) {
	done := func() bool {
		return b.reached(len(kept.Levels)-1) && (!kept.Full || b.reached(Full) || b.reached(MaxLevel+1))
	}
	for v := b.view(); !v.Job.Failed() && !done(); {
		b.addLevel()
		work = append(work, Work{Checked: v.Stored.Nodes, Changed: v.Stored.Nodes, Rebuilt: true})
	}
	return b.Partition, work
}

// A maintainer carries an update through one partition's levels.
type maintainer struct {
	tables.NodeCursor
	changes update.Changes
	// allowance is the most queued nodes and edges that a level is maintained with.
	allowance uint64
	// relabeled and moved are the moves at level 0 and at the level before.
	relabeled, moved rows.Table[tables.Move]
}

// enqueue returns a scratch table of the nodes to sign again at a level, which is the paper's M.
func (m *maintainer) enqueue(level int) (queue rows.Table[uint64], affordable bool) {
	nodes := extsort.New(m.Job, m.Job.Budget.Rest(), extsort.Config[uint64]{Max: m.Nodes, Distinct: true})
	defer nodes.Close()
	if level == 0 {
		m.enqueueRelabeled(nodes)
	} else if !m.enqueueAffected(nodes) {
		return queue, false
	}
	queue = nodes.Table()
	return queue, queue.Rows <= m.allowance && !m.Job.Failed()
}

// enqueueRelabeled adds the nodes that came or went, and the subjects of the changed triples that may give a class.
func (m *maintainer) enqueueRelabeled(nodes *extsort.Sorter[uint64]) {
	for kind := range m.changes.Kinds.Scan().Rows {
		nodes.Add(kind.Ordinal)
	}
	for triple := range m.changes.Edges[tables.Outgoing].Scan().Rows {
		if m.IsTyping(triple.Predicate) {
			nodes.Add(triple.Node)
		}
	}
}

// enqueueAffected adds the nodes whose label or edges changed, and the parents of those that moved.
func (m *maintainer) enqueueAffected(nodes *extsort.Sorter[uint64]) (affordable bool) {
	for move := range m.relabeled.Scan().Rows {
		nodes.Add(move.Node)
	}
	var parentEdges uint64 // each must be read again to sign its parent
	for _, side := range m.Sides() {
		for edge := range m.changes.Edges[side].Scan().Rows {
			nodes.Add(edge.Node)
		}
		for move := range m.moved.Scan().Rows {
			for edge := range m.EdgesOf(move.Node, 1-side) { // its parents are on the other side
				if parentEdges++; parentEdges > m.allowance {
					return false
				}
				nodes.Add(edge.Neighbor)
			}
		}
	}
	return true
}
