package kbisim

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/tables"
)

// signByScan signs every node in one parallel scan of the edges, looking up the
// block at the other end of each. Nothing is sorted but the names.
func signByScan(g *graph, code *pairCode, blocks *rows.Array, spare int, stage string) *signatures {
	s := newSignatures(g, g.job.Threads, spare, stage)
	s.alone = func(node uint64) bool { return code.isSingleton(blocks.At(node)) }
	s.sign(g.labels, func() (spelling, pairSource, func()) {
		var scans []*edgeScan
		for _, side := range g.sides() {
			lookup := &blockLookup{roles: g.roles, code: code, blocks: blocks, side: side}
			scans = append(scans, newEdgeScan(g.edges[side].Cursor(), lookup.appendPairs))
		}
		return code, scanSource(scans...), func() {}
	})
	return s
}

// An edgeScan turns the edges of a segment into rows of (node, pair).
type edgeScan struct {
	*rows.Stream
	edges *tables.EdgeCursor
	end   uint64
}

func newEdgeScan(edges *tables.EdgeCursor, appendPairs func(pairs, edges []uint64) []uint64) *edgeScan {
	s := &edgeScan{edges: edges}
	var pairs []uint64
	s.Stream = rows.NewStream(2, func() []uint64 {
		for pairs = pairs[:0]; len(pairs) == 0; {
			batch := edges.TakeBelow(s.end)
			if len(batch) == 0 {
				break
			}
			pairs = appendPairs(pairs, batch)
		}
		return pairs
	})
	return s
}

func scanSource(scans ...*edgeScan) pairSource {
	streams := make([]*rows.Stream, len(scans))
	return func(start, end uint64) []*rows.Stream {
		for i, s := range scans {
			s.edges.SkipTo(start)
			s.end, streams[i] = end, s.Stream
		}
		return streams
	}
}

type blockLookup struct {
	roles   *Roles
	blocks  *rows.Array
	side    uint64
	code    *pairCode
	offsets []uint64
	// recent drops most of a node's repeated pairs before they have to be sorted.
	recent [256]struct{ nodeAfter, pair uint64 }
}

func (l *blockLookup) appendPairs(pairs, edges []uint64) []uint64 {
	if edges = l.roles.keepEdges(edges, l.side); len(edges) == 0 {
		return pairs
	}
	l.blocks.Replace(edges[2:], 3)
	pairs = slices.Grow(pairs, len(edges))[:len(edges)]
	kept, blockBits := 0, l.code.blockBits&63
	for ; len(edges) >= 3; edges = edges[3:] {
		node, pair := edges[0], (edges[1]<<1|l.side)<<blockBits|edges[2]
		pairs[kept], pairs[kept+1] = node, pair
		recent := &l.recent[byte(pair)]
		kept += 2 * int(min((recent.nodeAfter^(node+1))|(recent.pair^pair), 1))
		recent.nodeAfter, recent.pair = node+1, pair
	}
	l.code.prefetchNames(pairs[:kept], &l.offsets)
	return pairs[:kept]
}
