package outline

import (
	"cmp"
	"math"
	"slices"
)

// A tree sends a set of features to a cluster, asking for one feature at a time.
type tree struct {
	feature int
	parts   [2]*tree // without and with the feature; nil in a leaf

	group int // of a leaf
	// While it grows, a leaf has its part of the sample and the gain of splitting that on feature.
	sample []sampled
	gain   float64
}

func (t *tree) leafOf(set *featureSet) *tree {
	for t.parts[0] != nil {
		if set.has(t.feature) {
			t = t.parts[1]
		} else {
			t = t.parts[0]
		}
	}
	return t
}

// maxTried is how many features are tried for a split: those that divide the subjects most evenly.
const maxTried = 32

// grow returns a tree and its leaves. It always splits the leaf, and on the feature, that tells most about all features.
func grow(sample []sampled, span span, maxLeaves int) (root *tree, leaves []*tree) {
	root = newLeaf(sample, span)
	for leaves = []*tree{root}; len(leaves) < maxLeaves; {
		at := 0
		for i, leaf := range leaves {
			if leaf.gain > leaves[at].gain {
				at = i
			}
		}
		t := leaves[at]
		if t.gain <= 0 {
			break
		}
		without, with := divide(t.sample, func(set *featureSet) bool { return set.has(t.feature) })
		t.parts = [2]*tree{newLeaf(without, span), newLeaf(with, span)}
		leaves = append(slices.Delete(leaves, at, at+1), t.parts[:]...)
	}
	return root, leaves
}

// divide reorders a sample. Only sums of integers are taken over one, so its order decides nothing.
func divide(sample []sampled, has func(*featureSet) bool) (without, with []sampled) {
	count := 0
	for i := range sample {
		if !has(&sample[i].set) {
			sample[count], sample[i] = sample[i], sample[count]
			count++
		}
	}
	return sample[:count], sample[count:]
}

func newLeaf(sample []sampled, span span) *tree {
	leaf := &tree{sample: sample}
	counts, total := countFeatures(sample, span, func(*featureSet) bool { return true })
	var varying []int
	for feature, count := range counts {
		if count > 0 && count < total {
			varying = append(varying, feature)
		}
	}
	smallerPart := func(feature int) uint64 { return min(counts[feature], total-counts[feature]) }
	slices.SortStableFunc(varying, func(a, b int) int { return cmp.Compare(smallerPart(b), smallerPart(a)) })
	var before float64
	for _, feature := range varying {
		before += codeLength(counts[feature], total)
	}
	for _, tried := range varying[:min(len(varying), maxTried)] {
		together, with := countFeatures(sample, span, func(set *featureSet) bool { return set.has(tried) })
		gain := before
		for _, feature := range varying {
			gain -= codeLength(together[feature], with) + codeLength(counts[feature]-together[feature], total-with)
		}
		if gain > leaf.gain {
			leaf.feature, leaf.gain = tried, gain
		}
	}
	return leaf
}

// countFeatures counts the wanted subjects of a sample: those with each feature, and all.
func countFeatures(sample []sampled, span span, wanted func(*featureSet) bool) (counts [maxFeatures]uint64, total uint64) {
	for i := range sample {
		if s := &sample[i]; wanted(&s.set) {
			total += s.weight
			for feature := range s.set.in(span) {
				counts[feature] += s.weight
			}
		}
	}
	return counts, total
}

// codeLength is the information, in nats, that it takes to say which of some subjects have a feature.
func codeLength(having, total uint64) float64 {
	if having == 0 || having == total {
		return 0
	}
	share := float64(having) / float64(total)
	return -float64(having)*math.Log(share) - float64(total-having)*math.Log1p(-share)
}
