package kbisim

import (
	"iter"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// A signFunc returns the name of a node's signature and its number of pairs. The name is zero if the node is absent.
type signFunc func(node uint64) (naming.Name, uint64)

// signQueue signs the queued nodes on top of the maintained levels, and returns a
// scratch table of the moves from the old level. It gives up if building is cheaper.
func (m *maintainer) signQueue(
	queue rows.Table[uint64], maintained []tables.KeptLevel, old tables.KeptLevel,
) (moves rows.Table[tables.Move], affordable bool) {
	budget := m.Job.Budget.Rest()
	defer budget.Release()
	signer := NewSigner(m.Job, budget.Share(8))
	var sign signFunc
	if len(maintained) == 0 {
		sign = m.signLabels(signer, newClassCodec(m.View, budget.Rest()))
	} else if sign = m.signPairs(signer, budget, queue, maintained); sign == nil {
		return moves, false
	}
	before, writer := old.Cursor(m.Tx), rows.NewScratch[tables.Move](m.Job)
	for node := range queue.Scan().Rows {
		name, pairs := sign(node)
		if was := before.NameOf(node); name != was {
			writer.Add(tables.Move{Node: node, To: name, From: was, Pairs: pairs})
		}
	}
	return writer.Finish(), true
}

func (m *maintainer) signLabels(signer *Signer, codec *classCodec) signFunc {
	kinds := m.Tx.KindCursor(m.Stored)
	return func(node uint64) (naming.Name, uint64) {
		kind := kinds.Of(node)
		if kind == tables.KindAbsent {
			return naming.Name{}, 0
		}
		if !tables.IsLiteral(kind) {
			for class := range m.ClassesOf(node) {
				codec.addPairs(signer, []uint64{class})
			}
		}
		return signer.Finish(codec.label(kind))
	}
}

// signPairs sorts the queued nodes' pairs, which are the paper's H. It returns nil if they exceed the allowance.
func (m *maintainer) signPairs(signer *Signer, budget *memory.Budget, queue rows.Table[uint64], maintained []tables.KeptLevel) signFunc {
	byNode := extsort.New(m.Job, budget.Share(2), extsort.Config[nodePair[namedPair]]{
		Max: nodePair[namedPair]{m.Nodes, namedPair{2 * m.Predicates, naming.Max}}, Distinct: true,
	})
	previous := maintained[len(maintained)-1].Cursor(m.Tx)
	if !GatherPairs(m.NodeCursor, budget.Rest(), queue.Scan().Rows, previous, m.allowance-queue.Rows, func(p Pair) {
		byNode.Add(nodePair[namedPair]{p.Node, namedPair{p.Step, p.Block}})
	}) {
		return nil
	}
	// A few nodes need too few predicates to load them all.
	predicates, hashes := dictionary.NewCursor(m.Tx, m.Stored.Predicates), cache.New[naming.Name](2048)
	budget.OnRelease(predicates.Close)
	hashOf := func(predicate uint64) naming.Name { return dictionary.PredicateHash(predicates.Key(predicate)) }
	labels, pairs := maintained[0].Cursor(m.Tx), byNode.Sorted()
	return func(node uint64) (naming.Name, uint64) {
		label := labels.NameOf(node)
		if label.IsZero() {
			return label, 0
		}
		for row := range pairs.Through(node) {
			predicate, side := tables.SplitStep(row.pair.step)
			signer.Add(naming.Step(hashes.Get(predicate, hashOf), side), row.pair.block)
		}
		return signer.Finish(label)
	}
}

// A Pair is an edge as a signature sees it: a tables.Step, and the block of its neighbor one level down.
type Pair struct {
	Neighbor, Node, Step uint64
	Block                naming.Name
}

// GatherPairs visits a pair for each edge of a few ascending nodes, reading only their pages. The pairs come
// by neighbor, so that the level is read in order. It gives up on more than limit edges, and releases its budget.
func GatherPairs(
	edges tables.NodeCursor, budget *memory.Budget, nodes iter.Seq[uint64], previous *tables.LevelCursor, limit uint64, visit func(Pair),
) (done bool) {
	byNeighbor := extsort.New(edges.Job, budget, extsort.Config[Pair]{Max: Pair{Neighbor: edges.Nodes, Node: edges.Nodes, Step: 2 * edges.Predicates}})
	defer byNeighbor.Close()
	for node := range nodes {
		for _, side := range edges.Sides() {
			for edge := range edges.EdgesOf(node, side) {
				if limit == 0 {
					return false
				}
				byNeighbor.Add(Pair{Neighbor: edge.Neighbor, Node: node, Step: tables.Step(edge.Predicate, side)})
				limit--
			}
		}
	}
	last := Pair{Neighbor: extsort.AnyValue}
	for pair := range byNeighbor.Sorted().Rows {
		if pair.Block = last.Block; pair.Neighbor != last.Neighbor {
			pair.Block = previous.NameOf(pair.Neighbor)
		}
		visit(pair)
		last = pair
	}
	return true
}
