package intern

import (
	"bytes"
	"hash/maphash"

	"github.com/rdfsum/rdfsum/internal/memory"
)

const firstSlotBits = 6

var seed = maphash.MakeSeed()

// Hash returns the hash of a text. It only finds candidates: their bytes decide equality.
func Hash(text []byte) uint64 { return maphash.Bytes(seed, text) }

// A Set is a list that holds each text once.
type Set struct {
	List
	// A slot holds the upper half of a hash over an entry, or 0. The table is
	// indexed by the hash's leading bits, so it grows without reading the texts.
	slots   memory.Buffer[uint64]
	shift   uint
	offsets []uint64
}

// NewSet returns a set that is full when it takes about limit bytes. It must be freed.
func NewSet(limit int) *Set { return &Set{List: *NewList(limit)} }

// Intern returns the entry of a text with the given Hash, adding it if it is new.
func (s *Set) Intern(text []byte, hash uint64) (entry Entry, added bool) {
	if 5*s.entries >= 3*len(s.slots.Items) {
		s.grow()
	}
	slots := s.slots.Items
	for at := hash >> s.shift; ; at = (at + 1) & uint64(len(slots)-1) {
		slot := slots[at]
		if slot == 0 {
			entry = s.Append(text)
			slots[at] = hash>>32<<32 | entry
			return entry, true
		}
		if entry = Entry(uint32(slot)); slot>>32 == hash>>32 && bytes.Equal(s.Text(entry), text) {
			return entry, false
		}
	}
}

// Expect prepares for interning texts with these hashes: it fetches their slots,
// then the texts that those point to, so that the cache misses overlap.
func (s *Set) Expect(hashes []uint64) {
	slots := s.slots.Items
	if len(slots) == 0 {
		return
	}
	s.offsets = s.offsets[:0]
	for _, hash := range hashes {
		s.offsets = append(s.offsets, 8*(hash>>s.shift))
	}
	memory.Prefetch(memory.Bytes(slots), s.offsets)
	s.offsets = s.offsets[:0]
	for _, hash := range hashes {
		for at := hash >> s.shift; slots[at] != 0; at = (at + 1) & uint64(len(slots)-1) {
			if slots[at]>>32 == hash>>32 {
				entry := uint64(uint32(slots[at]))
				s.offsets = append(s.offsets, entry, entry+56)
				break
			}
		}
	}
	s.Prefetch(s.offsets)
}

func (s *Set) grow() {
	old := s.slots
	defer old.Free()
	if old.Items == nil {
		s.shift = 64 - firstSlotBits
	} else {
		s.shift--
	}
	s.slots = memory.Allocate[uint64](1 << (64 - s.shift))
	slots := s.slots.Items
	for _, slot := range old.Items {
		if slot != 0 {
			at := slot >> s.shift
			for slots[at] != 0 {
				at = (at + 1) & uint64(len(slots)-1)
			}
			slots[at] = slot
		}
	}
}

// Seal gives up the hash table and returns the texts. The set must be reset before further use.
func (s *Set) Seal() *List {
	s.slots.Free()
	return &s.List
}

// Clear empties the set and keeps its memory, for a small set that is filled often.
func (s *Set) Clear() {
	clear(s.slots.Items)
	s.used, s.entries, s.count = alignment, 0, 0
}

// Reset empties the set.
func (s *Set) Reset() { s.Seal().Reset() }

// Free empties the set and releases its memory.
func (s *Set) Free() { s.Seal().Free() }
