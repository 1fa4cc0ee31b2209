package tables

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// A Move is a node's change of block. A name is zero for an absent node.
type Move struct {
	Node     uint64
	To, From naming.Name
	Pairs    uint64 // in its new signature
}

// flattenShare is the part of the nodes, one in so many, that a level's patches
// may come to. A patched node takes some ten times the space of a plain one.
const flattenShare = 32

// A transfer is a node that came to a block or left it.
type transfer struct {
	block naming.Name
	came  uint64 // 0, or 1 plus the pairs in the signature
}

// Patch returns a level of the view's graph with moves, sorted by node, laid over it.
// It writes the level afresh when its patches outgrow their share by more than slack rows.
func (l KeptLevel) Patch(v *View, moves rows.Table[Move], slack uint64) KeptLevel {
	if moves.Rows == 0 {
		return l
	}
	transfers := extsort.New(v.Job, v.Job.Budget.Rest(), extsort.Config[transfer]{Max: transfer{naming.Max, 2*v.Stored.Triples + 1}})
	members := rows.NewScratch[Member](v.Job)
	for move := range moves.Scan().Rows {
		members.Add(Member{move.Node, move.To})
		if !move.To.IsZero() {
			transfers.Add(transfer{move.To, 1 + move.Pairs})
		}
		if !move.From.IsZero() {
			transfers.Add(transfer{move.From, 0})
		}
	}
	moved := members.Finish()
	defer moved.Close()
	l.resize(v.Tx, transfers.Sorted())
	transfers.Close()
	if l.Moved = l.Moved.With(v.Tx, moved); l.Moved.Rows()+l.Resized.Rows()/2 > v.Nodes/flattenShare+slack {
		return l.flatten(v)
	}
	return l
}

// resize patches the sizes of the blocks that nodes left and came to, and the level's counts.
func (l *KeptLevel) resize(tx *Tx, transfers *rows.Stream[transfer]) {
	before, resized := l.Cursor(tx), rows.NewScratch[Block](tx.job)
	var longestNew, longestGone uint64
	for transfers.Peek() != nil {
		block := before.Block(transfers.Peek().block)
		existed := block.Size > 0
		for t := range transfers.While(func(t *transfer) bool { return t.block == block.Name }) {
			if t.came > 0 {
				block.Size, block.Pairs = block.Size+1, t.came-1
			} else {
				block.Size--
			}
		}
		resized.Add(block)
		if exists := block.Size > 0; exists && !existed {
			l.Blocks, longestNew = l.Blocks+1, max(longestNew, block.Pairs)
		} else if existed && !exists {
			l.Blocks, longestGone = l.Blocks-1, max(longestGone, block.Pairs)
		}
	}
	table := resized.Finish()
	defer table.Close()
	l.Resized = l.Resized.With(tx, table)
	if longestNew >= l.MaxSignature {
		l.MaxSignature = longestNew
	} else if longestGone == l.MaxSignature {
		l.MaxSignature = 0
		for block := range l.allBlocks(tx) {
			if block.Size > 0 {
				l.MaxSignature = max(l.MaxSignature, block.Pairs)
			}
		}
	}
}

// flatten writes a level afresh, with no patches.
func (l KeptLevel) flatten(v *View) KeptLevel {
	level := OpenLevel(v.Tx, l, v.Nodes)
	defer level.Close()
	w := v.Tx.NewLevelWriter()
	for block := range level.Names.Scan().Rows {
		w.AddBlock(block)
	}
	return w.Finish(level.Members.Scan())
}
