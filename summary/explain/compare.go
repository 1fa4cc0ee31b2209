package explain

import (
	"cmp"
	"fmt"
	"iter"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary"
)

// A Comparison tells where and why two nodes part.
//
// If they part at level j > 0, one has an edge into a block of level j-1 that the other
// cannot reach with that predicate. For j > 1 they still agreed at level j-1, so the other has
// such an edge into the same block of level j-2. The ends of the two edges thus part at
// exactly j-1, and the path has j steps. A shorter one would have parted them sooner.
type Comparison struct {
	Scope
	Nodes     [2]*Node `json:"nodes"`
	PartsAt   *int     `json:"parts_at"`   // nil if they share their block at level K
	NeverPart bool     `json:"never_part"` // known to hold for every level
	// Levels run up to PartsAt, or else K.
	Levels []Blocks `json:"levels"`
	Path   []Step   `json:"path"`
	// Labels is set if the path ends in two nodes whose labels differ, rather than in a missing edge.
	Labels *LabelDifference `json:"labels"`
}

// Blocks are those of both nodes at one level.
type Blocks struct {
	Level  int      `json:"level"`
	Blocks [2]Block `json:"blocks"`
}

// A Step is an edge between From and To that Other cannot match. From and Other part at Level.
type Step struct {
	Level     int       `json:"level"`
	Direction Direction `json:"direction"`
	Predicate Term      `json:"predicate"`
	From      Term      `json:"from"`
	To        Term      `json:"to"`
	Other     Term      `json:"other"`
	// Answer is an end of Other's edges with that predicate and direction, one that stays
	// alike with To the longest. It is nil if there is no such edge.
	Answer *Term `json:"answer"`
}

// A LabelDifference is two nodes that part at level 0.
type LabelDifference struct {
	Nodes [2]*Node `json:"nodes"`
	// Class, if either has a class, is one that the first has and the second lacks.
	Class Term `json:"class,omitempty"`
}

// Compare explains two nodes.
func (e *Explainer) Compare(a, b uint64) *Comparison {
	c := &Comparison{Scope: e.scope, Nodes: [2]*Node{e.describe(a), e.describe(b)}, Path: []Step{}}
	for level := 0; level <= e.scope.K && !e.job.Failed(); level++ {
		blocks := [2]Block{e.blockOf(level, a), e.blockOf(level, b)}
		c.Levels = append(c.Levels, Blocks{level, blocks})
		if blocks[0] != blocks[1] {
			c.PartsAt = &level
			e.trace(c, level, [2]uint64{a, b})
			return c
		}
	}
	c.NeverPart = a == b || e.scope.StableAt != nil
	return c
}

// trace follows two nodes that part at a level down to what differs.
func (e *Explainer) trace(c *Comparison, level int, nodes [2]uint64) {
	for ; level > 0; level-- {
		pair, side, found := e.unmatchedPair(level, nodes)
		from, other := nodes[side], nodes[1-side]
		answer, answered := e.answer(level, other, pair)
		if !found || !answered && level > 1 {
			e.job.Fail(fmt.Errorf("level %d does not agree with the edges: %w", level, job.ErrDamaged))
			return
		}
		step := Step{level, directions[pair.Side], e.predicate(pair), e.term(from), e.term(pair.Witness), e.term(other), nil}
		if !answered {
			c.Path = append(c.Path, step)
			return
		}
		step.Answer = new(e.term(answer))
		c.Path, nodes = append(c.Path, step), [2]uint64{pair.Witness, answer}
	}
	class, side, found := firstUnmatched(e.inspector.Classes(nodes[0]), e.inspector.Classes(nodes[1]), cmp.Compare)
	c.Labels = &LabelDifference{Nodes: [2]*Node{e.describe(nodes[side]), e.describe(nodes[1-side])}}
	if found {
		c.Labels.Class = e.term(class)
	}
}

// unmatchedPair returns a pair that only the node on one side has in its signature.
func (e *Explainer) unmatchedPair(level int, nodes [2]uint64) (pair summary.Pair, side int, found bool) {
	a, b := e.inspector.Signature(level, nodes[0]), e.inspector.Signature(level, nodes[1])
	if level == 1 { // a missing edge is the plainest reason, and no higher level can turn on one
		pair, side, found = firstUnmatched(a, b, compareSteps)
		if found {
			return pair, side, true
		}
	}
	return firstUnmatched(a, b, comparePairs)
}

// answer returns the end of a node's edge that comes closest to a pair which it lacks at a level.
func (e *Explainer) answer(level int, node uint64, lacked summary.Pair) (end uint64, found bool) {
	compare := compareSteps
	if level > 1 {
		level--
		compare, lacked.Block = comparePairs, e.inspector.Block(level-1, lacked.Witness)
	}
	for pair := range e.inspector.Signature(level, node) {
		if compare(pair, lacked) == 0 {
			return pair.Witness, true
		}
	}
	return 0, false
}

// compareSteps orders pairs by direction and predicate alone.
func compareSteps(a, b summary.Pair) int {
	return cmp.Or(cmp.Compare(a.Side, b.Side), cmp.Compare(a.Predicate, b.Predicate))
}

func comparePairs(a, b summary.Pair) int {
	return cmp.Or(compareSteps(a, b), cmp.Compare(a.Block.High, b.Block.High), cmp.Compare(a.Block.Low, b.Block.Low))
}

// firstUnmatched returns the first item that only one of two ascending sequences has, and which one: 0 or 1.
func firstUnmatched[T any](first, second iter.Seq[T], compare func(T, T) int) (item T, side int, found bool) {
	nextA, stopA := iter.Pull(first)
	defer stopA()
	nextB, stopB := iter.Pull(second)
	defer stopB()
	a, hasA := nextA()
	b, hasB := nextB()
	for hasA && hasB && compare(a, b) == 0 {
		matched := a
		for hasA && compare(a, matched) == 0 {
			a, hasA = nextA()
		}
		for hasB && compare(b, matched) == 0 {
			b, hasB = nextB()
		}
	}
	if hasB && (!hasA || compare(b, a) < 0) {
		return b, 1, true
	}
	return a, 0, hasA
}
