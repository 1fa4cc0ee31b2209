package drift

import (
	"iter"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// A Change is a kind of difference.
type Change int

// The kinds of difference.
const (
	Added Change = iota
	Removed
	Changed // in size
)

// A Difference is a key whose size is not the same in both summaries. What is absent has size 0.
type Difference struct {
	Key           []uint64 // a class, or a class, predicate and target; valid until the next difference
	Before, After uint64
}

func (d Difference) change() Change {
	switch {
	case d.Before == 0:
		return Added
	case d.After == 0:
		return Removed
	}
	return Changed
}

// Counts are the numbers of differences of each kind.
type Counts struct{ Added, Removed, Changed int64 }

// Total is their sum.
func (c Counts) Total() int64 { return c.Added + c.Removed + c.Changed }

// Differences are those between two sorted tables whose rows start with a key and a size.
type Differences struct {
	Counts
	before, after rows.Table
	keyFields     int
}

func compareTables(before, after rows.Table, keyFields int) Differences {
	all := Differences{before: before, after: after, keyFields: keyFields}
	counts := [...]*int64{Added: &all.Added, Removed: &all.Removed, Changed: &all.Changed}
	for d := range all.All {
		*counts[d.change()]++
	}
	return all
}

// All yields the differences by key.
func (all Differences) All(yield func(Difference) bool) {
	olds, news, width := all.before.Cursor(), all.after.Cursor(), all.keyFields
	for a, b := olds.Peek(), news.Peek(); a != nil || b != nil; a, b = olds.Peek(), news.Peek() {
		var d Difference
		if b == nil || a != nil && slices.Compare(a[:width], b[:width]) <= 0 {
			d.Key, d.Before = a[:width], olds.Next()[width]
		}
		if d.Key == nil || b != nil && slices.Equal(d.Key, b[:width]) {
			d.Key, d.After = b[:width], news.Next()[width]
		}
		if d.Before != d.After && !yield(d) {
			return
		}
	}
}

// Of yields the differences of one kind.
func (all Differences) Of(change Change) iter.Seq[Difference] {
	return func(yield func(Difference) bool) {
		all.All(func(d Difference) bool { return d.change() != change || yield(d) })
	}
}
