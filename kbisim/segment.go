package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

const (
	// segmentBytesPerNode leaves a worker more than half its memory beside a segment's buffers.
	segmentBytesPerNode = 128
	maxKeyWords         = 1 << 14
	maxMemoBytes        = 512 * memory.KiB // stays in the processor's cache
)

// A segmentSigner constructs the signatures of one worker's segments.
type segmentSigner[P rows.Row] struct {
	codec   pairCodec[P]
	signer  *Signer
	labels  *rows.Cursor[uint64]
	weights *rows.Cursor[tables.Block] // or nil

	start   uint64
	members []uint64
	locals  []localBlock

	// key is a node's signature in numbers: its label in the place of a pair, then its pairs.
	key    []P
	maxKey int
	set    extsort.Set[P]
	// memo has the keys seen in this segment, and memoLocals their local blocks.
	memo       *intern.Set
	memoLocals []uint64
}

// newSegmentSigner returns a signer that lasts until its budget is released.
func newSegmentSigner[P rows.Row](g *graph, budget *memory.Budget, size int, newCodec func(*memory.Budget) pairCodec[P]) *segmentSigner[P] {
	s := &segmentSigner[P]{
		labels: g.labels.Cursor(), maxKey: max(min(budget.Size()/256, maxKeyWords)/rows.Fields[P](), 4),
		members:    memory.Allocate[uint64](budget, size).Items,
		memoLocals: memory.Allocate[uint64](budget, size).Items,
		locals:     memory.Allocate[localBlock](budget, size).Items,
		memo:       intern.NewSet(budget.Take(min(budget.Size()/4, maxMemoBytes))),
		codec:      newCodec(budget),
		signer:     NewSigner(g.Job, budget.Rest()),
	}
	if g.weights != nil {
		s.weights = g.weights.Cursor()
	}
	return s
}

// sign returns the local block of each node from start up to end, or 0 if it is absent, and fills s.locals.
func (s *segmentSigner[P]) sign(start, end uint64, pairs []*rows.Stream[nodePair[P]]) []uint64 {
	s.start, s.locals, s.memoLocals = start, s.locals[:0], s.memoLocals[:0]
	s.memo.Reset()
	s.labels.SeekOrdinal(start)
	members := s.labels.Read(s.members[:end-start])
	// Most nodes are leaves, and long runs of those have one label.
	var leafLabel, leafLocal uint64
	nextWithPairs := nextNode(pairs)
	for i, label := range members {
		switch node := start + uint64(i); {
		case node == nextWithPairs:
			members[i] = s.insert(node, label, pairs)
			nextWithPairs = nextNode(pairs)
		case label == 0: // absent
		case label == leafLabel:
			members[i] = leafLocal
		default:
			leafLabel, leafLocal = label, s.insert(node, label, nil)
			members[i] = leafLocal
		}
	}
	for i, local := range members {
		if local != 0 && s.weights == nil {
			s.locals[local-1].size++
		} else if local != 0 {
			s.locals[local-1].size += s.weights.At(start + uint64(i) - 1).Size
		}
	}
	return members
}

// nextNode returns the least node that has pairs left, or extsort.AnyValue.
func nextNode[P rows.Row](pairs []*rows.Stream[nodePair[P]]) uint64 {
	next := extsort.AnyValue
	for _, stream := range pairs {
		if batch := stream.Buffered(); len(batch) > 0 {
			next = min(next, batch[0].node)
		}
	}
	return next
}

// insert constructs a node's signature from its pairs, and returns its local block.
func (s *segmentSigner[P]) insert(node, label uint64, pairs []*rows.Stream[nodePair[P]]) uint64 {
	var head P
	s.key = append(s.key[:0], head)
	rows.Words(&s.key[0])[0] = label
	whole := true // the key has all pairs, so the memo can answer for it
	for _, stream := range pairs {
		for s.takePairs(node, stream) {
			if len(s.key) < s.maxKey {
				continue
			}
			// A hub's pairs go on to the signer, which can spill them.
			if s.sortKey(); len(s.key) > s.maxKey/2 {
				s.codec.addPairs(s.signer, s.key[1:])
				s.key, whole = s.key[:1], false
			}
		}
	}
	s.sortKey()

	local := uint64(len(s.locals)) + 1
	if key := memory.View[byte](s.key); whole && len(key) <= s.memo.Longest() && !s.memo.Full() && !s.codec.isUnique(node) {
		entry, added := s.memo.Intern(key, intern.Hash(key))
		if !added {
			return s.memoLocals[s.memo.Number(entry)]
		}
		s.memoLocals = append(s.memoLocals, local)
	}
	s.codec.addPairs(s.signer, s.key[1:])
	name, length := s.signer.Finish(s.codec.label(label))
	s.locals = append(s.locals, localBlock{name: name, id: s.start + local - 1, pairs: length})
	return local
}

// takePairs moves a node's buffered pairs to the key, and reports whether more may follow.
func (s *segmentSigner[P]) takePairs(node uint64, stream *rows.Stream[nodePair[P]]) bool {
	batch, key, taken := stream.Buffered(), s.key, 0
	for ; taken < len(batch) && batch[taken].node == node; taken++ {
		key = append(key, batch[taken].pair)
	}
	s.key = key
	stream.Consume(taken)
	return taken > 0 && taken == len(batch)
}

func (s *segmentSigner[P]) sortKey() { s.key = s.key[:1+len(s.set.Sort(s.key[1:]))] }
