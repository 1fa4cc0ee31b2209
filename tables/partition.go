package tables

import (
	"slices"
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
	Options Options `json:"options"`
	Levels  []Level `json:"levels"`
	// Full asks updates to keep the levels up to one that splits nothing.
	Full bool `json:"full,omitempty"`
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

// A Level assigns each node a block. Blocks count from 1 in the order of their names.
type Level struct {
	Blocks       uint64 `json:"blocks"`
	MaxSignature uint64 `json:"max_signature"`
	// Names has a sorted row for each block: its name's two words, its size and its signature's length.
	Names Ref `json:"names"`
	// Members has, by node id, the node's block. Levels that split nothing share
	// an earlier level's table; Renamed then has, by the number found there, the block.
	Members Ref  `json:"members"`
	Renamed *Ref `json:"renamed,omitempty"`
	// Moved patches Members with rows of a node and the two words of its block's
	// name, zero if it is absent. Resized patches Names; a block of size 0 is gone.
	Moved   []Ref `json:"moved,omitempty"`
	Resized []Ref `json:"resized,omitempty"`
}
