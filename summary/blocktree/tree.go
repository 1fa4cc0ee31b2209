// Package blocktree finds the largest blocks of a partition, how they descend from each
// other, and which edges tell the parts of each split apart.
//
// A block of the tree is a set of nodes. It appears once, at the first level that has it,
// and lasts until a level splits it. A part is smaller than the block that it comes from,
// so the largest blocks form a tree by themselves.
//
// It is a stage of rdfsum and not API: use the root package.
package blocktree

import (
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// Limits bound a tree, and with it the Go heap that building it takes.
type Limits struct {
	Roots   int // blocks of level 0
	Parts   int // blocks of all later levels together
	Edges   int // of all splits together; at least Parts
	Classes int // in all labels together
	// Bytes bounds the distinct texts, each of which counts TextOverhead more than its length.
	Bytes int
}

// Bounds that do not depend on the limits.
const (
	Rivals       = 49 // in one comparison, so that Edge.Holders is exact in JavaScript
	MaxExamples  = 3
	TextOverhead = 16
)

// A Tree is the largest blocks up to a level. Its terms are in N-Triples, clipped for display.
type Tree struct {
	// Blocks has the roots and then the parts, each with the largest first.
	Blocks []*Block
	// RootsByNumber has the roots by their numbers in level 0.
	RootsByNumber map[uint64]*Block
}

// A Block is the nodes that share a block from Level on, until Split if there is one.
type Block struct {
	Index    int // in Tree.Blocks
	Parent   *Block
	Level    int
	Size     uint64
	Label    *Label
	Examples []string // none if the texts ran out
	Split    *Split
	// Differences counts the pairs in which a part differs from the first. For the first, it counts
	// those in which any parts of the first comparison differ. It is 0 if the part was not compared.
	Differences uint64

	members [MaxExamples]uint64 // the first, of which there may be only Size
}

// A Split is how a level divides a block.
type Split struct {
	Level int
	Count uint64   // of all parts
	Parts []*Block // the largest of them, in order
	// Comparisons sets the first part against the next Rivals, then against those after them, and so on.
	// Each has pairs that some of these parts have and others lack, the most telling first.
	// A lone part's rival is the largest that was left out.
	Comparisons [][]Edge

	runnerUp uint64 // a member of the second part
}

// An Edge is a pair of a signature.
type Edge struct {
	Incoming  bool
	Predicate string
	Holders   uint64 // a bit for each part that has it: the first part's, then its rivals'
	Target    Target
}

// A Target is the block at the other end of an edge, one level below the split.
type Target struct {
	Block *Block // nil if it was left out
	Label *Label
	Size  uint64
	// Example stands for a block that was left out, unless the texts ran out.
	Example string

	witness uint64
}

// A Label is what the members of a block of level 0 have in common.
type Label struct {
	Kind         LabelKind
	Terms        []string // the classes in byte order, or the datatype
	TermsLeftOut uint64
}

// A LabelKind says what the nodes with a label are.
type LabelKind int

// The kinds of label.
const (
	Resources LabelKind = iota
	Literals
	TripleTerms
)

// Build returns the tree of a labelled partition's levels up to k. It is incomplete if the job fails.
func Build(tx *tables.Tx, partition tables.Partition, k int, limits Limits) Tree {
	tree := grow(tx, partition, k, limits)
	if tx.Job().Failed() {
		return Tree{}
	}
	inspector := summary.NewInspector(tx, partition)
	defer inspector.Close()
	newDescriber(tx, inspector, limits).describe(tree)
	return tree
}

func (b *Block) firstMembers() []uint64 { return b.members[:min(b.Size, MaxExamples)] }
