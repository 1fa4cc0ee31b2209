package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// Options are the choices that a partition depends on. IRIs are in angle brackets, sorted and distinct.
type Options struct {
	Labeled           bool     `json:"labeled"`
	TypePredicates    []string `json:"type_predicates"`
	Forward           bool     `json:"forward"`
	Backward          bool     `json:"backward"`
	IgnoredPredicates []string `json:"ignored_predicates"`
}

// Direction returns "forward", "backward" or "both".
func (o Options) Direction() string {
	switch {
	case !o.Backward:
		return "forward"
	case !o.Forward:
		return "backward"
	}
	return "both"
}

// Equal reports whether both give the same partition of every graph.
func (o Options) Equal(other Options) bool {
	return o.Labeled == other.Labeled && o.Forward == other.Forward && o.Backward == other.Backward &&
		slices.Equal(o.TypePredicates, other.TypePredicates) && slices.Equal(o.IgnoredPredicates, other.IgnoredPredicates)
}

// A Partition is the levels kept for one set of options, from level 0 on.
type Partition struct {
	Options Options     `json:"options"`
	Levels  []KeptLevel `json:"levels"`
	// Full asks updates to keep the levels up to one that splits nothing.
	Full bool `json:"full,omitempty"`
	// Max, if set, is the level of --k max. A partition that has it need have no others. Updates drop it.
	Max *MaxLevel `json:"max,omitempty"`
}

// A MaxLevel has the blocks of the first level that the next does not split, under names of its own.
type MaxLevel struct {
	KeptLevel
	Depth int `json:"depth"` // that level's number
}

// AllLevels returns the levels, and then Max if there is one.
func (p Partition) AllLevels() []KeptLevel {
	if p.Max == nil {
		return p.Levels
	}
	return append(slices.Clip(p.Levels), p.Max.KeptLevel)
}

// StableAt returns the first level that the next does not split, if it is among the kept ones.
func (p Partition) StableAt() (level int, found bool) {
	for level := 1; level < len(p.Levels); level++ {
		if p.Levels[level].Blocks == p.Levels[level-1].Blocks {
			return level - 1, true
		}
	}
	return 0, false
}

// A KeptLevel assigns each node a block. Blocks count from 1 in the order of their names.
type KeptLevel struct {
	Blocks       uint64 `json:"blocks"`
	MaxSignature uint64 `json:"max_signature"`
	// Names has block b at ordinal b-1.
	Names Ref[Block] `json:"names"`
	// Members has, by node id, the node's block. Levels that split nothing share
	// an earlier level's table; Renamed then has, by the number found there, the block.
	Members Ref[uint64]  `json:"members"`
	Renamed *Ref[uint64] `json:"renamed,omitempty"`
	// Moved patches Members, and Resized patches Names, where a block of size 0 is gone.
	Moved   Patches[Member] `json:"moved,omitempty"`
	Resized Patches[Block]  `json:"resized,omitempty"`
}

// A Block is the nodes that have one signature.
type Block struct {
	Name  naming.Name
	Size  uint64 // the number of members
	Pairs uint64 // in the signature
}

// KeyFields makes a Block a Patch.
func (Block) KeyFields() int { return 2 }

// A Member is a node and the name of its block, which is zero if the node is absent.
type Member struct {
	Node  uint64
	Block naming.Name
}

// KeyFields makes a Member a Patch.
func (Member) KeyFields() int { return 1 }
