package explain

import (
	"iter"

	"github.com/rdfsum/rdfsum/summary"
)

// A signature with more pairs than are listed shows only a few for each predicate, so that one cannot crowd out the rest.
const (
	listedPairs       = 30
	pairsPerPredicate = 3
)

// A Profile is one node's block and signature at each level.
type Profile struct {
	Scope
	Node   *Node   `json:"node"`
	Levels []Level `json:"levels"`
}

// A Level is a node's block, and the pairs that follow its label in its signature.
type Level struct {
	Level int `json:"level"`
	Block
	Pairs        []Pair `json:"pairs"`
	PairsLeftOut int64  `json:"pairs_left_out"`
}

// A Pair stands for a node's edges with one predicate whose other ends share a block, one level down.
type Pair struct {
	Direction Direction `json:"direction"`
	Predicate Term      `json:"predicate"`
	Block
	Edges   int64 `json:"edges"`
	Example *Node `json:"example"` // one of those ends; its label is the block's
}

// Profile explains one node.
func (e *Explainer) Profile(node uint64) *Profile {
	profile := &Profile{Scope: e.scope, Node: e.describe(node)}
	for number := 0; number <= e.scope.K && !e.job.Failed(); number++ {
		profile.Levels = append(profile.Levels, e.level(number, node))
	}
	return profile
}

func (e *Explainer) level(number int, node uint64) Level {
	level := Level{Level: number, Block: e.blockOf(number, node), Pairs: []Pair{}}
	if number > 0 {
		listed, total := e.listPairs(number, node)
		for _, pair := range listed {
			level.Pairs = append(level.Pairs, e.pair(number, pair))
		}
		level.PairsLeftOut = total - int64(len(listed))
	}
	return level
}

func (e *Explainer) pair(level int, pair summary.Pair) Pair {
	return Pair{directions[pair.Side], e.predicate(pair), e.block(level-1, pair.Block), int64(pair.Edges), e.describe(pair.Witness)}
}

// Pairs yields a node's whole signature at a level above 0.
func (e *Explainer) Pairs(level int, node uint64) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		e.inspector.Signature(level, node)(func(pair summary.Pair) bool { return yield(e.pair(level, pair)) })
	}
}

// Classes yields all of a node's classes.
func (e *Explainer) Classes(node uint64) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		e.inspector.Classes(node)(func(class uint64) bool { return yield(e.term(class)) })
	}
}

func (e *Explainer) listPairs(level int, node uint64) (listed []summary.Pair, total int64) {
	var first, spread []summary.Pair
	for pair := range e.inspector.Signature(level, node) {
		total++
		if total <= listedPairs {
			first = append(first, pair)
		}
		if n := len(spread); n < pairsPerPredicate || n < listedPairs && compareSteps(spread[n-pairsPerPredicate], pair) != 0 {
			spread = append(spread, pair)
		}
	}
	if total <= listedPairs {
		return first, total
	}
	return spread, total
}
