package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// A move is a row for a node that changed block. A name takes two fields, and is zero for an absent node.
const (
	moveNode    = 0
	moveNewName = 1
	moveOldName = 3
	moveLength  = 5 // of the new signature
	moveFields  = 6
)

// resign signs the queued nodes on top of the maintained levels, and returns a
// scratch table of the moves from the old level. It gives up if building is cheaper.
func (m *maintainer) resign(queue rows.Table, maintained []tables.Level, old tables.Level) (moves rows.Table, affordable bool) {
	if m.job.Failed() || max(queue.Rows, m.parentEdges) > m.allowance {
		return moves, false
	}
	s := NewSigner(m.job, m.job.Memory/8)
	defer s.Close()
	var sign func(node uint64) (naming.Name, uint64)
	if len(maintained) == 0 {
		code := newLabelCode(m.graph, min(m.job.Memory/8, nameCacheSize*24))
		defer code.free()
		sign = m.labelSigner(s, code)
	} else {
		pairs := extsort.NewRows(m.job, extsort.Config{
			Memory: m.job.Memory / 2, Bounds: []uint64{m.nodes, 2 * m.predicates, extsort.AnyValue, extsort.AnyValue}, Distinct: true,
		})
		defer pairs.Close()
		if !m.gatherPairs(queue, NewLevelCursor(m.tx, maintained[len(maintained)-1]), pairs) {
			return moves, false
		}
		sign = m.pairSigner(s, NewLevelCursor(m.tx, maintained[0]), pairs.Sorted())
	}

	before, writer := NewLevelCursor(m.tx, old), rows.NewWriter(m.job.Scratch(), moveFields)
	for row := range queue.Cursor().Rows {
		name, length := sign(row[0])
		if was := before.NameOf(row[0]); name != was {
			writer.Add(row[0], name.High, name.Low, was.High, was.Low, length)
		}
	}
	return writer.Finish(), true
}

func (m *maintainer) labelSigner(s *Signer, code *labelCode) func(node uint64) (naming.Name, uint64) {
	kinds := m.tx.KindCursor(m.stored)
	return func(node uint64) (naming.Name, uint64) {
		kind := kinds.Of(node)
		if kind == tables.KindAbsent {
			return naming.Name{}, 0
		}
		if len(m.roles.typing) > 0 && !tables.IsLiteral(kind) {
			for edge := range m.cursors[outgoing].Of(node).Rows {
				if m.roles.Of(edge[1], edge[2]) == Class {
					code.addPairs(s, edge[2:])
				}
			}
		}
		return s.Finish(code.head(kind))
	}
}

// gatherPairs adds (node, step, name at the other end) for the queued nodes' edges.
// It sorts them by their other end first, so that the level is read in order.
func (m *maintainer) gatherPairs(queue rows.Table, previous *LevelCursor, pairs *extsort.Rows) (affordable bool) {
	byOtherEnd := extsort.NewRows(m.job, extsort.Config{Memory: m.job.Memory / 3, Bounds: []uint64{m.nodes, m.nodes, 2 * m.predicates}})
	defer byOtherEnd.Close()
	work := queue.Rows
	for _, side := range m.sides() {
		for row := range queue.Cursor().Rows {
			for batch := range m.cursors[side].Of(row[0]).Batches {
				if work += uint64(len(batch) / 3); work > m.allowance {
					return false
				}
				for edges := m.roles.keepEdges(batch, side); len(edges) > 0; edges = edges[3:] {
					byOtherEnd.Add(edges[2], edges[0], edges[1]<<1|side)
				}
			}
		}
	}
	last, name := extsort.AnyValue, naming.Name{}
	for row := range byOtherEnd.Sorted().Rows {
		if row[0] != last {
			last, name = row[0], previous.NameOf(row[0])
		}
		pairs.Add(row[1], row[2], name.High, name.Low)
	}
	return true
}

func (m *maintainer) pairSigner(s *Signer, labels *LevelCursor, pairs *rows.Stream) func(node uint64) (naming.Name, uint64) {
	return func(node uint64) (naming.Name, uint64) {
		label := labels.NameOf(node)
		if label == (naming.Name{}) {
			return label, 0
		}
		for pair := pairs.Peek(); pair != nil && pair[0] == node; pair = pairs.Peek() {
			s.Add(m.steps.of(pair[1]), naming.Name{High: pair[2], Low: pair[3]})
			pairs.Next()
		}
		return s.Finish(label)
	}
}
