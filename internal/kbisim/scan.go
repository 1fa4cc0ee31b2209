package kbisim

import "github.com/rdfsum/rdfsum/internal/rows"

// signByScan signs every node in one parallel scan of the edges, looking up the
// block at the other end of each. Nothing is sorted but the names.
func signByScan(g *graph, code *pairCode, blocks *rows.Array, spare int, stage string) *signatures {
	s := newSignatures(g, g.job.Threads, spare, stage)
	s.sign(g.labels, func() (spelling, pairSource, func()) {
		var scans []*edgeScan
		for _, side := range g.sides() {
			lookup := &blockLookup{roles: g.roles, blocks: blocks, side: side, blockBits: code.blockBits}
			scans = append(scans, newEdgeScan(g.edges[side].Cursor(), lookup.appendPairs))
		}
		return code, scanSource(scans...), func() {}
	})
	return s
}

// An edgeScan turns the edges of a segment into rows of (node, pair).
type edgeScan struct {
	*rows.Stream
	edges *rows.Cursor
	end   uint64
}

func newEdgeScan(edges *rows.Cursor, appendPairs func(pairs, edges []uint64) []uint64) *edgeScan {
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
	roles     *Roles
	blocks    *rows.Array
	side      uint64
	blockBits uint
	// recent drops most of a node's repeated pairs before they have to be sorted.
	recent [256]struct{ nodeAfter, pair uint64 }
}

func (l *blockLookup) appendPairs(pairs, edges []uint64) []uint64 {
	object := objectField(l.side)
	for i := 0; i+2 < len(edges); i += 3 {
		if edge := edges[i : i+3]; l.roles.Of(edge[1], edge[object]) == Edge {
			pairs = append(pairs, edge[0], (edge[1]<<1|l.side)<<l.blockBits|l.blocks.At(edge[2]))
		}
	}
	kept := 0
	for i := 0; i+1 < len(pairs); i += 2 {
		node, pair := pairs[i], pairs[i+1]
		pairs[kept], pairs[kept+1] = node, pair
		recent := &l.recent[byte(pair)]
		if (recent.nodeAfter^(node+1))|(recent.pair^pair) != 0 {
			kept += 2
		}
		recent.nodeAfter, recent.pair = node+1, pair
	}
	return pairs[:kept]
}
