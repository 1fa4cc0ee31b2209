package kbisim

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

const (
	mostKeyWords = 1 << 14
	largestMemo  = 512 * memory.KiB // stays in the processor's cache
)

// A segmentSigner signs the segments of one lane.
type segmentSigner struct {
	code    spelling
	alone   func(node uint64) bool
	signer  *Signer
	labels  *rows.Cursor
	weights *rows.Cursor
	buffers memory.Buffer[uint64]

	start uint64
	slots []uint64
	names []uint64

	// key is a node's label and pairs. The memo finds the slot of a key seen before.
	key, spare []uint64
	keyLimit   int
	radix      extsort.Radix
	memo       *intern.Set
	memoSlots  []uint64
}

func newSegmentSigner(s *signatures, code spelling, labels rows.Table) *segmentSigner {
	size := int(s.segmentSize)
	w := &segmentSigner{
		code: code, alone: s.alone, signer: NewSigner(s.graph.job, s.laneMemory/4), labels: labels.Cursor(),
		buffers:  memory.Allocate[uint64]((2 + slotFields) * size),
		keyLimit: min(max(s.laneMemory/256, 8), mostKeyWords),
		memo:     intern.NewSet(min(s.laneMemory/4, largestMemo)),
	}
	w.slots, w.memoSlots, w.names = w.buffers.Items[:0:size], w.buffers.Items[size:size:2*size], w.buffers.Items[2*size:]
	if s.graph.weights != nil {
		w.weights = s.graph.weights.Cursor()
	}
	return w
}

// signSegment returns the slots of the nodes from start up to end, and fills w.names.
func (w *segmentSigner) signSegment(start, end uint64, pairs []*rows.Stream) []uint64 {
	w.start, w.names, w.memoSlots = start, w.names[:0], w.memoSlots[:0]
	w.memo.Reset()
	w.labels.SeekOrdinal(start)
	slots := w.labels.Read(w.slots[:end-start])

	// Most nodes are leaves, and long runs of those have one label.
	var leafLabel, leafSlot uint64
	nextWithPairs := nextNode(pairs)
	for i, label := range slots {
		switch node := start + uint64(i); {
		case node == nextWithPairs:
			slots[i] = w.signNode(node, label, pairs)
			nextWithPairs = nextNode(pairs)
		case label == 0:
		case label == leafLabel:
			slots[i] = leafSlot
		default:
			leafLabel, leafSlot = label, w.signNode(node, label, nil)
			slots[i] = leafSlot
		}
	}
	w.countSizes(slots)
	return slots
}

func nextNode(pairs []*rows.Stream) uint64 {
	next := extsort.AnyValue
	for _, stream := range pairs {
		if batch := stream.Buffered(); len(batch) > 0 {
			next = min(next, batch[0])
		}
	}
	return next
}

// signNode returns the slot of a node's signature.
func (w *segmentSigner) signNode(node, label uint64, pairs []*rows.Stream) uint64 {
	w.key = append(w.key[:0], label)
	whole := true
	for _, stream := range pairs {
		for w.takePairs(node, stream) {
			if len(w.key) < w.keyLimit {
				continue
			}
			if w.sortKey(); len(w.key) > w.keyLimit/2 {
				w.code.addPairs(w.signer, w.key[1:])
				w.key, whole = w.key[:1], false
			}
		}
	}
	w.sortKey()

	slot := uint64(len(w.names)/slotFields) + 1
	mayRecur := whole && (w.alone == nil || !w.alone(node))
	if key := memory.Bytes(w.key); mayRecur && len(key) <= w.memo.Longest() && !w.memo.Full() {
		entry, added := w.memo.Intern(key, intern.Hash(key))
		if !added {
			return w.memoSlots[w.memo.Number(entry)]
		}
		w.memoSlots = append(w.memoSlots, slot)
	}
	w.code.addPairs(w.signer, w.key[1:])
	w.addSlot(w.signer.Finish(w.code.head(label)))
	return slot
}

func (w *segmentSigner) addSlot(name naming.Name, length uint64) {
	w.names = append(w.names, name.High, name.Low, w.start+uint64(len(w.names)/slotFields), 0, length)
}

// takePairs moves a node's buffered pairs to the key, and reports whether more may follow.
func (w *segmentSigner) takePairs(node uint64, stream *rows.Stream) bool {
	batch, fields, key := stream.Buffered(), stream.Fields(), w.key
	taken := 0
	if fields == 2 {
		for ; taken+1 < len(batch) && batch[taken] == node; taken += 2 {
			key = append(key, batch[taken+1])
		}
	} else {
		for ; taken < len(batch) && batch[taken] == node; taken += fields {
			key = append(key, batch[taken+1:taken+fields]...)
		}
	}
	w.key = key
	stream.Consume(taken)
	return taken > 0 && taken == len(batch)
}

func (w *segmentSigner) sortKey() {
	pairs := w.key[1:]
	if words := w.code.pairWords(); !ascends(pairs, words) {
		w.spare = slices.Grow(w.spare[:0], len(pairs))
		w.key = w.key[:1+len(w.radix.SortDistinct(pairs, w.spare[:len(pairs)], words))]
	}
}

// ascends reports whether one-word pairs are sorted and distinct. Wider ones come from the sorter, and are.
func ascends(pairs []uint64, words int) bool {
	for i := 1; words == 1 && i < len(pairs); i++ {
		if pairs[i-1] >= pairs[i] {
			return false
		}
	}
	return true
}

func (w *segmentSigner) countSizes(slots []uint64) {
	for i, slot := range slots {
		if slot == 0 {
			continue
		}
		weight := uint64(1)
		if w.weights != nil {
			weight = w.weights.At(w.start + uint64(i) - 1)[SizeField]
		}
		w.names[(slot-1)*slotFields+slotSizeField] += weight
	}
}

func (w *segmentSigner) free() {
	w.signer.Close()
	w.memo.Free()
	w.buffers.Free()
}
