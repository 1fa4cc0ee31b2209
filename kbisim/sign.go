package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
)

const (
	fewestSegmentNodes = 16
	mostSegmentNodes   = 1 << 15
)

// signatures collects the names of a level's nodes. Nodes are signed in segments
// of consecutive ids. Within a segment, nodes with one signature share a slot, so
// most are neither hashed nor sorted. Slots count from 1; an absent node has 0.
type signatures struct {
	graph       *graph
	segmentSize uint64
	stage       *job.Stage
	laneMemory  int
	// alone, if set, tells a node that was alone in its block: no other has its signature.
	alone func(node uint64) bool
	// names has rows of (name's two words, segment's first node + slot - 1, size, length).
	names *extsort.Rows
	// slots has, for each lane, the slots of the nodes that it signed.
	slots  []rows.Table
	laneOf []int32 // by segment
}

// newSignatures takes an eighth of the job's memory and the given spare bytes.
func newSignatures(g *graph, lanes, spare int, stage string) *signatures {
	bytes := g.job.Memory/8 + spare
	s := &signatures{graph: g, laneMemory: bytes / 2 / lanes, slots: make([]rows.Table, lanes)}
	s.segmentSize = min(max(min(g.nodes/uint64(16*lanes), uint64(s.laneMemory/128)), fewestSegmentNodes), mostSegmentNodes)
	s.laneOf = make([]int32, g.nodes/s.segmentSize+1)
	largestSize := s.segmentSize
	if g.weights != nil {
		largestSize = g.stored.Nodes
	}
	s.names = extsort.NewRows(g.job, extsort.Config{
		Memory: bytes / 2, Lanes: lanes,
		Bounds: []uint64{extsort.AnyValue, extsort.AnyValue, g.nodes, largestSize, 2 * g.stored.Triples},
	})
	s.stage = g.job.Meter.Begin(stage, "nodes", int64(g.nodes))
	return s
}

// A pairSource gives one lane the pairs of its segments, which ascend. Each stream
// has rows of a node and a pair, ascending by node.
type pairSource func(start, end uint64) []*rows.Stream

// sign signs all nodes, given their labels. Open is called once for each lane.
func (s *signatures) sign(labels rows.Table, open func() (spelling, pairSource, func())) {
	j := s.graph.job
	dealer := j.Deal(s.graph.nodes, s.segmentSize)
	j.Workers(len(s.slots), func(lane int) {
		code, source, done := open()
		defer done()
		w := newSegmentSigner(s, code, labels)
		defer w.free()
		slots := rows.NewWriter(j.Scratch(), 1)
		for start, end := range dealer.Ranges {
			slots.Add(w.signSegment(start, end, source(start, end))...)
			s.names.Lane(lane).AddBatch(w.names)
			s.laneOf[start/s.segmentSize] = int32(lane)
			s.stage.Done.Add(int64(end - start))
		}
		s.slots[lane] = slots.Finish()
	})
}

// The fields of a row of signatures.names.
const (
	slotField = iota + 2
	slotSizeField
	slotLengthField
	slotFields
)
