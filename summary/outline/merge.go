package outline

import (
	"math"
	"slices"

	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

// The most leaves of the tree on predicates, and of that on classes.
const maxUntypedLeaves, maxTypedLeaves = 200, maxCommonClasses + 64

const (
	// alike is the similarity from which two clusters are one kind of thing: clearly more than half of what they say is shared.
	alike = 0.6
	// incomingWeight is what an edge that points at a subject says about it, against one of its own.
	incomingWeight = 1.0 / 3
	// commonDiscount makes a feature count for the share of subjects that lack it, and one that all have for next to nothing.
	commonDiscount = 0.99
	// worthwhile is how many times its cost a distinction must save. The margin is for chance.
	worthwhile = 1.25
	// rareShare: where classes outnumber the groups, those with less than one in so many of an average group's subjects go by structure.
	rareShare = 10
)

// A cluster is some leaves of the trees, which end as one group.
type cluster struct {
	leaves        []*tree
	weight, typed uint64 // its subjects, and those of them that have a common class
	present       featureSet
	counts        *[maxFeatures]uint64
}

// share returns the part of the cluster that has a feature. For a class, that is among its subjects that have any.
func (c *cluster) share(feature int) float64 {
	if feature >= classFeatures.first {
		return float64(c.counts[feature]) / float64(c.typed)
	}
	return float64(c.counts[feature]) / float64(c.weight)
}

func (c *cluster) absorb(other *cluster) {
	c.leaves, c.weight, c.typed = append(c.leaves, other.leaves...), c.weight+other.weight, c.typed+other.typed
	for feature := range other.present.in(span{0, maxFeatures}) {
		c.present.add(uint16(feature))
		c.counts[feature] += other.counts[feature]
	}
}

// A grouping sends any set of features to its group.
type grouping struct {
	typed, untyped *tree
	// shares has, for each group, the part of it that has each feature below maxSteps, as far as the sample tells.
	shares [][]float32
}

func (g *grouping) groupOf(set *featureSet) int {
	if set.hasClass() {
		return g.typed.leafOf(set).group
	}
	return g.untyped.leafOf(set).group
}

// learn makes the groups. A subject with none of the common classes goes by its predicates, as one with no class does.
func (o *Outline) learn(f *features, maxGroups int) *grouping {
	budget := o.view.Job.Budget.Take(0)
	defer budget.Release()
	untyped, typed := divide(o.sample(budget, f), (*featureSet).hasClass)
	g := &grouping{}
	var typedLeaves, untypedLeaves []*tree
	g.typed, typedLeaves = grow(typed, classFeatures, maxTypedLeaves)
	g.untyped, untypedLeaves = grow(untyped, stepFeatures, maxUntypedLeaves)

	leaves := slices.DeleteFunc(append(typedLeaves, untypedLeaves...), func(leaf *tree) bool { return len(leaf.sample) == 0 })
	counts := memory.Allocate[[maxFeatures]uint64](budget, len(leaves)).Items
	m := newMerger(budget, f, len(leaves))
	if len(typedLeaves) > maxGroups {
		m.rare = f.subjects / uint64(maxGroups) / rareShare
	}
	for i, leaf := range leaves {
		c := &cluster{leaves: []*tree{leaf}, counts: &counts[i]}
		counts[i], c.weight = countFeatures(leaf.sample, span{0, maxFeatures}, func(*featureSet) bool { return true })
		for feature, count := range counts[i] {
			if count > 0 {
				c.present.add(uint16(feature))
			}
		}
		if c.present.hasClass() {
			c.typed = c.weight
		}
		m.add(c)
	}
	for group, c := range m.merge(maxGroups) {
		for _, leaf := range c.leaves {
			leaf.group = group
		}
		shares := make([]float32, len(f.steps))
		for feature := range shares {
			shares[feature] = float32(c.share(feature))
		}
		g.shares = append(g.shares, shares)
	}
	return g
}

// A merger joins clusters two at a time.
type merger struct {
	weights  [maxSteps]float64
	clusters []*cluster // nil once absorbed
	rare     uint64     // the most typed subjects of a cluster whose classes do not keep it apart
	pairs    []pairing  // for a > b, at a*(a-1)/2 + b
}

// A pairing says how much two clusters are one kind of thing, and what is lost by making them one group all the same.
type pairing struct{ affinity, loss float32 }

func newMerger(budget *memory.Budget, f *features, clusters int) *merger {
	m := &merger{pairs: memory.Allocate[pairing](budget, clusters*clusters/2).Items}
	for feature, step := range f.steps {
		m.weights[feature] = 1 - commonDiscount*float64(step.count)/float64(f.subjects)
		if _, side := tables.SplitStep(step.item); side == tables.Incoming {
			m.weights[feature] *= incomingWeight
		}
	}
	return m
}

func (m *merger) pair(a, b int) *pairing { return &m.pairs[max(a, b)*(max(a, b)-1)/2+min(a, b)] }

func (m *merger) add(c *cluster) {
	m.clusters = append(m.clusters, c)
	m.compareAll(len(m.clusters) - 1)
}

func (m *merger) compareAll(a int) {
	for b, other := range m.clusters {
		if b != a && other != nil {
			*m.pair(a, b) = m.compare(m.clusters[a], other)
		}
	}
}

// merge joins the clusters that are alike, the closest first. While they are too many it also joins those that lose least.
func (m *merger) merge(maxGroups int) []*cluster {
	for count := len(m.clusters); count > 1; count-- {
		closest, cheapest := [2]int{}, [2]int{}
		best := pairing{affinity: -1, loss: math.MaxFloat32}
		for a := range m.clusters {
			for b := 0; b < a && m.clusters[a] != nil; b++ {
				if m.clusters[b] == nil {
					continue
				}
				p := m.pair(a, b)
				if p.affinity > best.affinity {
					closest, best.affinity = [2]int{a, b}, p.affinity
				}
				if p.loss < best.loss {
					cheapest, best.loss = [2]int{a, b}, p.loss
				}
			}
		}
		chosen := closest
		if best.affinity < alike {
			if count <= maxGroups {
				break
			}
			chosen = cheapest
		}
		m.clusters[chosen[1]].absorb(m.clusters[chosen[0]])
		m.clusters[chosen[0]] = nil
		m.compareAll(chosen[1])
	}
	return slices.DeleteFunc(m.clusters, func(c *cluster) bool { return c == nil })
}

func (m *merger) compare(a, b *cluster) pairing {
	structure := m.similarity(a, b)
	byStructure := min(a.typed, b.typed) <= m.rare
	affinity, resemblance := structure, structure
	if byStructure && structure > 0 && structure < alike && !worthTellingApart(a, b) {
		affinity = alike
	}
	if a.typed > 0 && b.typed > 0 {
		// Classes decide. Structure tips the scale where they overlap by about half, as {A} and {A, B} do.
		classes := classOverlap(a, b)
		byClasses := 0.75*classes + 0.25*structure - 0.1
		if byStructure && affinity >= alike {
			byClasses = max(byClasses, alike+(affinity-alike)/100) // barely, so that classes have their turn first
		}
		affinity, resemblance = byClasses, (classes+structure)/2
	}
	// Ward's criterion: it costs little to move a few subjects, or to move them among their like.
	moved := float64(a.weight) * float64(b.weight) / float64(a.weight+b.weight)
	return pairing{float32(affinity), float32(moved * (1 - resemblance))}
}

// similarity is the cosine of the square roots of two clusters' shares: 1 if they use the same predicates as often, 0 if none.
func (m *merger) similarity(a, b *cluster) float64 {
	var common, massA, massB float64
	for feature := range a.present.in(stepFeatures) {
		massA += m.weights[feature] * a.share(feature)
		if b.present.has(feature) {
			common += m.weights[feature] * math.Sqrt(a.share(feature)*b.share(feature))
		}
	}
	if common == 0 {
		return 0
	}
	for feature := range b.present.in(stepFeatures) {
		massB += m.weights[feature] * b.share(feature)
	}
	return common / math.Sqrt(massA*massB)
}

// classOverlap is the cosine of two clusters' shares of classes, in which those that few members have count for little.
func classOverlap(a, b *cluster) float64 {
	var common, squaresA, squaresB float64
	for feature := range a.present.in(classFeatures) {
		common, squaresA = common+a.share(feature)*b.share(feature), squaresA+a.share(feature)*a.share(feature)
	}
	for feature := range b.present.in(classFeatures) {
		squaresB += b.share(feature) * b.share(feature)
	}
	return common / math.Sqrt(squaresA*squaresB)
}

// worthTellingApart reports whether knowing which of two clusters a subject is in saves more in describing
// its features than it costs to say. It never does where they differ in optional properties that vary independently.
func worthTellingApart(a, b *cluster) bool {
	total, either := a.weight+b.weight, a.present
	for word := range either {
		either[word] |= b.present[word]
	}
	left := worthwhile * codeLength(a.weight, total)
	for feature := range either.in(stepFeatures) {
		inA, inB := a.counts[feature], b.counts[feature]
		if left -= codeLength(inA+inB, total) - codeLength(inA, a.weight) - codeLength(inB, b.weight); left < 0 {
			return true
		}
	}
	return false
}
