package blocktree

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/internal/top"
)

// A difference is a pair that only some parts of a split have.
type difference struct {
	pair    summary.Pair
	holders uint64
	// weight is the number of members on the smaller side: those with the pair, or those without.
	weight uint64
	// needed marks a pair that tells two parts apart which no pair before it did.
	needed bool
	// ordinal is its place in the order of pairs, which breaks ties.
	ordinal uint64
}

// compare returns up to limit of the pairs that tell some parts apart, the most telling first, and how
// many each part has against the first. If limit is no less than the rivals, any two parts differ in one of them.
func (d *describer) compare(level int, parts []*Block, limit int) (kept []difference, counts []uint64) {
	var members []uint64
	for _, part := range parts {
		members = append(members, part.members[0])
	}
	counts = make([]uint64, len(parts))
	everyone := uint64(1)<<len(members) - 1
	alike, best := []uint64{everyone}, top.New(limit, moreTelling)
	d.eachPair(level, members, func(pair summary.Pair, holders uint64) {
		if holders == everyone {
			return
		}
		counts[0]++
		for i := 1; i < len(parts); i++ {
			counts[i] += (holders>>i ^ holders) & 1
		}
		groups := len(alike)
		alike = separate(alike, holders)
		best.Add(difference{pair, holders, weigh(parts, holders), len(alike) > groups, counts[0]})
	})
	kept = best.Sorted()
	slices.SortStableFunc(kept, func(a, b difference) int { return cmp.Compare(b.weight, a.weight) })
	return kept, counts
}

// eachPair visits the pairs in the signatures of some nodes, with a bit for each node that has the pair.
func (d *describer) eachPair(level int, nodes []uint64, visit func(pair summary.Pair, holders uint64)) {
	type heldPair struct {
		summary.PairKey
		holder, witness uint64
	}
	maxPair := d.inspector.MaxPair()
	pairs := extsort.New(d.job, d.job.Budget.Share(8), extsort.Config[heldPair]{Max: heldPair{maxPair.PairKey, Rivals, maxPair.Witness}})
	defer pairs.Close()
	for holder, node := range nodes {
		for pair := range d.inspector.Signature(level, node) {
			pairs.Add(heldPair{pair.PairKey, uint64(holder), pair.Witness})
			d.edgesToRead -= int64(pair.Edges)
		}
	}
	for sorted := pairs.Sorted(); sorted.Peek() != nil; {
		first, holders := *sorted.Peek(), uint64(0)
		for pair := range sorted.While(func(next *heldPair) bool { return next.PairKey == first.PairKey }) {
			holders |= 1 << pair.holder
		}
		visit(summary.Pair{PairKey: first.PairKey, Witness: first.witness}, holders)
	}
}

// separate divides each set of parts into those among the holders and the others.
func separate(sets []uint64, holders uint64) []uint64 {
	for i, set := range sets {
		if with := set & holders; with != 0 && with != set {
			sets[i] = with
			sets = append(sets, set&^holders)
		}
	}
	return sets
}

func weigh(parts []*Block, holders uint64) uint64 {
	var members [2]uint64
	for i, part := range parts {
		members[holders>>i&1] += part.Size
	}
	return min(members[0], members[1])
}

func moreTelling(a, b difference) int {
	switch {
	case a.needed == b.needed:
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.ordinal, b.ordinal))
	case a.needed:
		return -1
	}
	return 1
}
