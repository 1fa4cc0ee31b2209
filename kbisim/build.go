// Package kbisim computes the k-bisimulation partition of a stored graph, after
// Luo, Fletcher, Hidders, Wu and De Bra, "External memory bisimulation reduction
// of big graphs".
//
// A node's signature at level j is its label and the set of (predicate, block at
// level j-1) over its edges. Nodes with equal signatures form a block. A level is
// built in three steps:
//
//  1. Bring each node's pairs together: by looking blocks up if the level before
//     fits in memory (scan.go), else by a merge join and a sort (join.go).
//  2. Name each signature (sign.go, segment.go). Names are hashes of content, so
//     they need no table of signatures and no shared counter.
//  3. Sort the names, and number the blocks in that order (number.go).
package kbisim

import (
	"fmt"
	"slices"
	"time"

	"github.com/rdfsum/rdfsum/tables"
)

const (
	// MaxLevel is the highest level that can be asked for.
	MaxLevel = 1000
	// Full asks for the first level that the next does not split.
	Full = -1
)

// A Cost is what it took to build a level.
type Cost struct {
	Time                    time.Duration
	BytesRead, BytesWritten int64
	External                bool
}

// Build is the paper's Build_Bisim. It goes on from the levels that the store
// keeps for the options, commits each new one, and returns what they cost.
func Build(tx *tables.Tx, options tables.Options, k int) (tables.Partition, map[int]Cost, error) {
	b := newBuilder(tx, tx.Manifest().Graph, tx.Manifest().Partition(options))
	defer b.close()
	meter, costs := tx.Job().Meter, map[int]Cost{}
	for !b.reached(k) {
		number := len(b.partition.Levels)
		if k == Full && number > MaxLevel+1 {
			return b.partition, costs, fmt.Errorf("--k full: level %d still splits; ask for a number up to that", MaxLevel)
		}
		start, read, written := time.Now(), meter.BytesRead.Load(), meter.BytesWritten.Load()
		external := b.addLevel()
		if err := tx.Commit(tx.Manifest().With(b.partition)); err != nil {
			return b.partition, costs, err
		}
		costs[number] = Cost{time.Since(start), meter.BytesRead.Load() - read, meter.BytesWritten.Load() - written, external}
	}
	if k == Full && !b.partition.Full {
		b.partition.Full = true
		return b.partition, costs, tx.Commit(tx.Manifest().With(b.partition))
	}
	return b.partition, costs, nil
}

// A builder adds levels to a partition.
type builder struct {
	tx        *tables.Tx
	stored    tables.Graph
	partition tables.Partition

	// These are made when the first level needs them.
	vocabulary *vocabulary
	whole      *graph
	quotient   *quotient // nil until a level splits nothing, and while it would save little
}

func newBuilder(tx *tables.Tx, stored tables.Graph, partition tables.Partition) *builder {
	partition.Levels = slices.Clone(partition.Levels)
	return &builder{tx: tx, stored: stored, partition: partition}
}

func (b *builder) graph() *graph {
	if b.whole == nil {
		b.whole = openGraph(b.tx, b.stored, b.partition.Options)
	}
	return b.whole
}

func (b *builder) reached(k int) bool {
	if k == Full {
		_, stable := b.partition.StableAt()
		return stable
	}
	return len(b.partition.Levels) > k
}

// addLevel builds the next level and reports whether it had to sort the edges.
func (b *builder) addLevel() (external bool) {
	levels := b.partition.Levels
	stage := fmt.Sprintf("level %d", len(levels))
	whole := b.graph()
	if len(levels) == 0 {
		b.partition.Levels = append(b.partition.Levels, labelNodes(whole, stage))
		return false
	}
	if b.vocabulary == nil {
		labels := OpenLevel(b.tx, levels[0], whole.nodes)
		b.vocabulary, whole.labels = loadVocabulary(whole, labels), labels.Members
	}

	if _, stable := b.partition.StableAt(); stable && b.quotient == nil {
		b.quotient = smallQuotient(whole, levels)
	}
	var next tables.Level
	if b.quotient != nil {
		next, external = b.quotient.rename(b.vocabulary, levels[len(levels)-1], stage)
	} else {
		previous := OpenLevel(b.tx, levels[len(levels)-1], whole.nodes)
		defer previous.Close()
		next, external = refine(whole, b.vocabulary, previous, stage)
	}
	b.partition.Levels = append(b.partition.Levels, next)
	return external
}

func (b *builder) close() {
	if b.vocabulary != nil {
		b.vocabulary.free()
	}
	if b.quotient != nil {
		b.quotient.close()
	}
}

// refine builds the level after previous, on the path that the budget allows.
func refine(g *graph, words *vocabulary, previous *Level, stage string) (next tables.Level, external bool) {
	// The rest of the memory is for the vocabulary, the signers and the new names.
	available := g.job.Memory - g.job.Memory/6
	code := newPairCode(g, words, previous, available)
	defer code.free()
	available -= code.size()

	var signed *signatures
	if blocks := code.loadBlocks(previous, available); blocks != nil {
		signed = signByScan(g, code, blocks, available-blocks.Size(), stage)
		blocks.Free()
	} else {
		signed, external = signByJoin(g, code, previous, available, stage), true
	}
	code.free()
	return signed.number(g.tx), external
}
