package kbisim

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// BuildMax adds the level that no other splits, however deep, to those that the store keeps. If it had that, there is no cost.
//
// It refines in rounds, and round j makes level j. But a block keeps its number for its largest part when it
// splits, so a round signs only the parents of the nodes that got a new number, and a node gets one at most
// log n times (Jacobs and Wißmann, "Fast coalgebraic bisimilarity minimization"). The parts of a split are
// numbered in the order of their signatures, so numbers depend on the graph alone, and names are made from them.
func BuildMax(tx *tables.Tx, options tables.Options) (kept tables.Partition, cost *Cost, _ error) {
	if kept = tx.Manifest().Partition(options); kept.Max != nil {
		return kept, nil, nil
	}
	v, meter := tables.NewView(tx, tx.Manifest().Graph, options), tx.Job().Meter
	if max(v.Nodes, 2*v.Predicates) >= math.MaxUint32 {
		return kept, nil, errors.New("--k max: the graph has more than 4 billion terms; ask for --k full")
	}
	start, read, written := time.Now(), meter.BytesRead.Load(), meter.BytesWritten.Load()
	var byLabel tables.KeptLevel
	if len(kept.Levels) > 0 {
		byLabel = kept.Levels[0]
	} else {
		byLabel = partitionByLabel(v, "level 0")
	}
	if v.Job.Failed() {
		return kept, nil, v.Job.Err()
	}
	labels := tables.OpenLevel(tx, byLabel, v.Nodes)
	defer labels.Close()

	budget := v.Job.Budget.Take(0)
	defer budget.Release()
	r := newRefiner(v, labels, budget)
	kept.Max = &tables.MaxLevel{}
	for stage := meter.Begin("splitting blocks", "levels", 0); r.round(); kept.Max.Depth++ {
		stage.Done.Add(1)
	}
	kept.Max.KeptLevel = r.write(labels)
	cost = &Cost{time.Since(start), meter.BytesRead.Load() - read, meter.BytesWritten.Load() - written, !r.resident}
	return kept, cost, tx.Keep(kept)
}

// A refiner does the rounds.
type refiner struct {
	*tables.View
	blocks *blocks
	// edges has each node's pairs with a neighbor in place of a block, and parents the nodes that have an edge to it.
	edges    adjacency[uint64]
	parents  adjacency[uint32]
	resident bool

	// dirty has the nodes that are to be signed again, and queued a bit for each of them.
	dirty   *extsort.Buffered[uint64]
	queued  *spill.Paged[uint64]
	pending []uint64 // some of dirty, gathered for the workers
	results []signedNode
	signed  *extsort.Buffered[signedNode]
	sorting *memory.Budget // that of signed
	signers []*numberSigner
}

// A signedNode sorts with the others of its part.
type signedNode struct {
	block     uint64
	signature naming.Name
	node      uint64
}

const (
	// maxPending nodes are signed at a time, by all threads if there are minParallel.
	maxPending  = 1 << 14
	minParallel = 1 << 10
)

// newRefiner takes all the memory that is available into a budget. What is read at random comes first, then what is read in order.
func newRefiner(v *tables.View, labels *tables.Level, budget *memory.Budget) *refiner {
	j := v.Job
	steps := rankSteps(v)
	defer steps.Free()
	budget.Resize(j.Budget.Available())
	sorting := budget.Share(4)
	r := &refiner{View: v, queued: spill.NewPaged[uint64](j, budget.Share(16), v.Nodes/64+1), blocks: newBlocks(j, budget, labels)}
	r.edges = loadAdjacency(v, budget.Take(budget.Available()/8*5), v.Sides(), func(edge tables.Edge, side tables.Side) uint64 {
		return tables.Step(uint64(steps.At(edge.Predicate)), side)<<32 | edge.Neighbor
	})
	opposite := []tables.Side{1 - v.Sides()[0]}
	if len(v.Sides()) == 2 {
		opposite = v.Sides()
	}
	r.parents = loadAdjacency(v, budget.Rest(), opposite, func(edge tables.Edge, _ tables.Side) uint32 { return uint32(edge.Neighbor) })
	r.resident = r.blocks.of.Resident() && r.edges.starts.Resident() && r.edges.items.Resident()

	sorting.Resize(sorting.Size() + budget.Available())
	r.sorting = sorting.Share(2)
	r.signed = extsort.NewBuffered(j, r.sorting, signedNode{v.Nodes, naming.Max, v.Nodes}, maxPending)
	r.dirty = extsort.NewBuffered(j, sorting.Share(2), v.Nodes, maxPending)
	workers := 1
	if r.resident {
		workers = j.Threads
	}
	for _, share := range sorting.Split(workers) {
		r.signers = append(r.signers, &numberSigner{refiner: r, pairs: extsort.NewBuffered(j, share, extsort.AnyValue, maxHeldPairs)})
	}
	for node := uint64(0); node < v.Nodes && !j.Failed(); node++ {
		// A node with no edges has the signature that every node starts with.
		if r.edges.starts.At(node) < r.edges.starts.At(node+1) {
			r.dirty.Add(node)
		}
	}
	return r
}

// rankSteps returns each predicate's place in the order of their hashes. Only in a store that no update has changed is that its id.
func rankSteps(v *tables.View) *spill.Array[uint32] {
	type hashedPredicate struct {
		hash naming.Name
		id   uint64
	}
	j, predicates := v.Job, dictionary.NewCursor(v.Tx, v.Stored.Predicates)
	defer predicates.Close()
	ranks := spill.NewArray[uint32](j, j.Budget.Share(16), v.Predicates)
	byHash := extsort.New(j, j.Budget.Share(2), extsort.Config[hashedPredicate]{Max: hashedPredicate{naming.Max, v.Predicates}, Distinct: true})
	defer byHash.Close()
	// Those that are in no edge any more are left out, or they would shift the others.
	used := cache.New[struct{}](4096)
	for edge := range v.Edges[tables.Outgoing].Cursor().Rows {
		if _, known := used.Entry(edge.Predicate); !known {
			byHash.Add(hashedPredicate{dictionary.PredicateHash(predicates.Key(edge.Predicate)), edge.Predicate})
		}
	}
	byID := extsort.New(j, j.Budget.Rest(), extsort.Config[tables.Cell]{Max: tables.Cell{Ordinal: v.Predicates, Value: v.Predicates}})
	defer byID.Close()
	var rank uint64
	for predicate := range byHash.Sorted().Rows {
		byID.Add(tables.Cell{Ordinal: predicate.id, Value: rank})
		rank++
	}
	column := tables.PatchColumn(j, rows.Empty[uint64](), byID.Sorted(), v.Predicates)
	defer column.Close()
	for rank := range column.Scan().Rows {
		ranks.Add(uint32(rank))
	}
	return ranks
}

// round signs the dirty nodes and splits their blocks. It reports whether any did split.
func (r *refiner) round() bool {
	r.dirty.Drain(r.gather)
	r.signPending()
	first := r.blocks.count
	r.signed.Drain(r.blocks.separate)
	if r.blocks.finishSplit(); r.Job.Failed() {
		return false
	}
	for block := first; block < r.blocks.count; block++ {
		for node := range r.blocks.members(block) {
			r.blocks.of.Set(node, uint32(block))
			r.enqueueParents(node)
		}
	}
	return r.blocks.count > first
}

func (r *refiner) gather(nodes []uint64) {
	for _, node := range nodes {
		r.queued.Set(node/64, 0)
		if r.blocks.size(uint64(r.blocks.of.At(node))) == 1 {
			continue // it cannot split
		}
		if r.pending = append(r.pending, node); len(r.pending) == maxPending {
			r.signPending()
		}
	}
}

func (r *refiner) signPending() {
	r.results = slices.Grow(r.results[:0], len(r.pending))[:len(r.pending)]
	if len(r.pending) < minParallel || len(r.signers) == 1 {
		r.signers[0].signAll(0, uint64(len(r.pending)))
	} else {
		r.Job.ForRanges(len(r.signers), uint64(len(r.pending)), minParallel/4, func(worker int, ranges job.Ranges) {
			for start, end := range ranges {
				r.signers[worker].signAll(start, end)
			}
		})
	}
	for _, result := range r.results {
		r.signed.Add(result)
	}
	r.pending = r.pending[:0]
}

func (r *refiner) enqueueParents(node uint64) {
	for parents := range r.parents.of(node) {
		for _, parent := range parents {
			if word, bit := r.queued.At(uint64(parent/64)), uint64(1)<<(parent%64); word&bit == 0 {
				r.queued.Set(uint64(parent/64), word|bit)
				r.dirty.Add(uint64(parent))
			}
		}
	}
}

// write names each block by its label and its signature, and writes the level.
func (r *refiner) write(labels *tables.Level) tables.KeptLevel {
	type numberedBlock struct {
		tables.Block
		number uint64
	}
	r.Job.Meter.Begin("naming blocks", "", 0)
	signer := r.signers[0]
	byName := extsort.New(r.Job, r.sorting.Rest(), extsort.Config[numberedBlock]{
		Max: numberedBlock{tables.Block{Name: naming.Max, Size: r.Nodes, Pairs: 2 * r.Stored.Triples}, r.Nodes},
	})
	names, named := labels.Names.Cursor(), cache.New[naming.Name](2048)
	var node uint64
	for label := range labels.Members.Scan().Rows {
		if block := uint64(r.blocks.of.At(node)); label != 0 && r.blocks.isFirst(node, block) {
			name, pairs := signer.sign(node, named.Get(label, func(label uint64) naming.Name { return names.At(label - 1).Name }))
			byName.Add(numberedBlock{tables.Block{Name: name, Size: r.blocks.size(block), Pairs: pairs}, block})
		}
		node++
	}
	level, numbers := r.Tx.NewLevelWriter(), r.blocks.positions // which are of no more use
	var number uint32
	for block := range byName.Sorted().Rows {
		number++
		level.AddBlock(block.Block)
		numbers.Set(block.number, number)
	}
	numbers.Set(0, 0)
	node = 0
	buffer := make([]uint64, 0, 4096)
	return level.Finish(rows.NewStream(func() []uint64 {
		for buffer = buffer[:0]; node < r.Nodes && len(buffer) < cap(buffer) && !r.Job.Failed(); node++ {
			buffer = append(buffer, uint64(numbers.At(uint64(r.blocks.of.At(node)))))
		}
		return buffer
	}))
}

// A numberSigner hashes signatures that are written with the blocks' numbers, for one worker.
type numberSigner struct {
	*refiner
	pairs  *extsort.Buffered[uint64]
	hasher naming.Hasher
}

func (s *numberSigner) signAll(start, end uint64) {
	for i := start; i < end; i++ {
		node := s.pending[i]
		signature, _ := s.sign(node, naming.Name{})
		s.results[i] = signedNode{uint64(s.blocks.of.At(node)), signature, node}
	}
}

func (s *numberSigner) sign(node uint64, label naming.Name) (name naming.Name, pairs uint64) {
	for edges := range s.edges.of(node) {
		for _, edge := range edges {
			s.pairs.Add(edge>>32<<32 | uint64(s.blocks.of.At(edge&math.MaxUint32)))
		}
	}
	s.hasher.Begin(label)
	s.pairs.Drain(func(batch []uint64) {
		s.hasher.AddWords(batch)
		pairs += uint64(len(batch))
	})
	return s.hasher.Name(), pairs
}
