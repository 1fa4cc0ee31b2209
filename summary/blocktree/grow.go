package blocktree

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// A grower follows the kept blocks from level to level, with one scan of the nodes for each.
type grower struct {
	job          *job.Job
	nodes        uint64
	limits       Limits
	roots, parts []*Block
	// open has the kept blocks that may yet split, by their number in the last level read.
	open map[uint64]*Block
}

// grow returns the tree's shape and sizes.
func grow(tx *tables.Tx, partition tables.Partition, k int, limits Limits) Tree {
	if stableAt, stable := partition.StableAt(); stable {
		k = min(k, stableAt)
	}
	g := &grower{job: tx.Job(), nodes: tx.Manifest().Graph.Terms.Count(), limits: limits}
	stage := g.job.Meter.Begin("finding the largest blocks", "levels", int64(k+1))
	level := tables.OpenLevel(tx, partition.Levels[0], g.nodes)
	g.plant(level)
	rootsByNumber := maps.Clone(g.open)
	for number := 1; number <= k && len(g.open) > 0 && !g.job.Failed(); number++ {
		stage.Done.Store(int64(number))
		next := tables.OpenLevel(tx, partition.Levels[number], g.nodes)
		g.divide(level, next, number)
		level.Close()
		level = next
	}
	level.Close()

	tree := Tree{Blocks: slices.Concat(g.roots, g.parts), RootsByNumber: rootsByNumber}
	for index, block := range tree.Blocks {
		block.Index = index
		if block.Parent != nil {
			block.Parent.Split.Parts = append(block.Parent.Split.Parts, block)
		}
	}
	return tree
}

func (g *grower) plant(level *tables.Level) {
	g.open = map[uint64]*Block{}
	g.largestFirst(level, level, func(uint64) bool { return true }, func(number, _ uint64, found Block) {
		if len(g.roots) < g.limits.Roots {
			root := found
			g.roots, g.open[number] = append(g.roots, &root), &root
		}
	})
}

// divide records how a level splits the open blocks, and keeps the largest parts so far.
func (g *grower) divide(previous, level *tables.Level, levelNumber int) {
	open, earlier := map[uint64]*Block{}, len(g.parts)
	g.largestFirst(previous, level, func(parent uint64) bool { return g.open[parent] != nil }, func(number, parentNumber uint64, found Block) {
		parent := g.open[parentNumber]
		if found.Size == parent.Size {
			open[number] = parent
			return
		}
		if parent.Split == nil {
			parent.Split = &Split{Level: levelNumber}
		}
		parent.Split.Count++
		if parent.Split.Count == 2 {
			parent.Split.runnerUp = found.members[0]
		}
		if len(g.parts)-earlier < g.limits.Parts {
			part := found
			part.Parent, part.Level = parent, levelNumber
			g.parts, open[number] = append(g.parts, &part), &part
		}
	})

	// Among equals the earlier level stays, then the lower name.
	slices.SortStableFunc(g.parts, func(a, b *Block) int { return cmp.Compare(b.Size, a.Size) })
	for index, part := range g.parts {
		part.Index = index
	}
	g.parts = slices.Delete(g.parts, min(len(g.parts), g.limits.Parts), len(g.parts))
	for number, block := range open {
		if block.Size == 1 || block.Parent != nil && block.Index >= len(g.parts) {
			delete(open, number)
		}
	}
	g.open = open
}

// largestFirst visits the blocks of a level whose parents in the level before are wanted,
// with their sizes and first members.
func (g *grower) largestFirst(previous, level *tables.Level, wanted func(parent uint64) bool, visit func(number, parent uint64, found Block)) {
	byBlock := extsort.New(g.job, g.job.Budget.Share(4), extsort.Config[member]{Max: member{level.Blocks, g.nodes, previous.Blocks}})
	defer byBlock.Close()
	addFirstMembers(byBlock, previous.Members.Scan(), level.Members.Scan(), wanted)

	type sizedBlock struct {
		others, number, parent uint64 // the fewer nodes lie outside a block, the sooner it comes
		members                [MaxExamples]uint64
	}
	bySize := extsort.New(g.job, g.job.Budget.Share(3), extsort.Config[sizedBlock]{
		Max: sizedBlock{g.nodes, level.Blocks, previous.Blocks, [...]uint64{g.nodes, g.nodes, g.nodes}},
	})
	defer bySize.Close()
	names := level.Names.Cursor()
	for sorted := byBlock.Sorted(); sorted.Peek() != nil; {
		first := *sorted.Peek()
		block := sizedBlock{others: g.nodes - names.At(first.block-1).Size, number: first.block, parent: first.parent}
		for m, count := sorted.Peek(), 0; m != nil && m.block == first.block; m, count = sorted.Peek(), count+1 {
			if node := sorted.Next().node; count < MaxExamples {
				block.members[count] = node
			}
		}
		bySize.Add(block)
	}
	byBlock.Close()
	for block := range bySize.Sorted().Rows {
		visit(block.number, block.parent, Block{Size: g.nodes - block.others, members: block.members})
	}
}

type member struct{ block, node, parent uint64 }

// addFirstMembers adds members that include each block's first.
// A small cache of the blocks that have had theirs keeps most other nodes out of the sort.
func addFirstMembers(to *extsort.Sorter[member], parents, blocks *rows.Stream[uint64], wanted func(parent uint64) bool) {
	missingByBlock := cache.New[int](4096)
	var node uint64
	for block := range blocks.Rows {
		parent := parents.Next()
		missing, known := missingByBlock.Entry(block)
		if !known && block != 0 && wanted(parent) {
			*missing = MaxExamples
		}
		if *missing > 0 {
			*missing--
			to.Add(member{block, node, parent})
		}
		node++
	}
}
