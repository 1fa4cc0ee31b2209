// Package drift compares two summaries by their classes, their patterns and their blocks.
//
// If a summary fitted in memory, one map would give each block its classes and
// another would sum the sizes for each pattern. It need not, so its lines become
// rows of integers (read.go), the IRIs of both summaries are ranked together
// (vocabulary.go), and sorts join each edge to the classes at its ends
// (census.go). That leaves two sorted tables of sizes, which are merged.
package drift

import (
	"iter"
	"slices"

	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary"
)

// Counts are the lengths of the three lists of classes or of patterns.
type Counts struct{ Added, Removed, Changed int64 }

func (c Counts) total() int64 { return c.Added + c.Removed + c.Changed }

// A Comparison is what differs between two summaries. It must be freed.
type Comparison struct {
	Classes, Patterns          Counts
	BlocksAdded, BlocksRemoved int64
	// Exact tells that a pattern's size counts just the nodes that have such an
	// edge. Otherwise it counts the other members of their blocks too.
	Exact bool
	// Triples and Nodes are those of the new summary's graph.
	Triples, Nodes int64

	job           *job.Job
	before, after census
	iris          *summary.Ranking
}

// Compare reads two summaries, which must have been made with the same options.
func Compare(j *job.Job, oldPath, newPath string, options input.Options) (*Comparison, error) {
	words := newVocabulary(j)
	defer words.free()
	sources, err := readSummaries(j, []string{oldPath, newPath}, words, options)
	if err != nil {
		return nil, err
	}
	if err := sameOptions(sources[0], sources[1]); err != nil {
		return nil, err
	}
	latest := sources[1].header
	c := &Comparison{job: j, Exact: latest.membersShareEdges(), Triples: int64(latest.triples), Nodes: int64(latest.nodes)}
	c.iris = words.rank(j.Memory / 4)

	workers := min(j.Threads, len(sources))
	// A census passes over its lines twice: to group them, and to join the edges.
	stage := j.Meter.Begin("comparing", "lines", 2*int64(sources[0].lines.Rows+sources[1].lines.Rows))
	results := []*census{&c.before, &c.after}
	j.Workers(workers, func(worker int) {
		for i := worker; i < len(sources); i += workers {
			*results[i] = takeCensus(sources[i], c.iris, j.Memory/4*3/workers, stage)
		}
	})
	if !j.Failed() {
		c.Classes, c.Patterns = count(c.classes()), count(c.patterns())
		blocks := count(differences(c.before.blocks, c.after.blocks, nameFields))
		c.BlocksAdded, c.BlocksRemoved = blocks.Added, blocks.Removed
	}
	if err := j.Err(); err != nil {
		c.Free()
		return nil, err
	}
	return c, nil
}

// Free releases the comparison's memory. Its files go with the job.
func (c *Comparison) Free() { c.iris.Free() }

// beginWriting starts the stage that counts the entries written.
func (c *Comparison) beginWriting() *job.Stage {
	return c.job.Meter.Begin("writing", "entries", c.Classes.total()+c.Patterns.total())
}

func (c *Comparison) classes() iter.Seq[difference] {
	return differences(c.before.classes, c.after.classes, 1)
}

func (c *Comparison) patterns() iter.Seq[difference] {
	return differences(c.before.patterns, c.after.patterns, len(pattern{}))
}

type change int

const (
	added change = iota
	removed
	changed
)

// A difference is a key whose size is not the same in both summaries. What is absent has size 0.
type difference struct {
	key           []uint64 // valid until the next difference
	before, after uint64
}

func (d difference) change() change {
	switch {
	case d.before == 0:
		return added
	case d.after == 0:
		return removed
	}
	return changed
}

// differences merges two sorted tables whose rows start with a key and a size.
func differences(before, after rows.Table, keyFields int) iter.Seq[difference] {
	return func(yield func(difference) bool) {
		olds, news := before.Cursor(), after.Cursor()
		for {
			var d difference
			order, more := nextInOrder(olds.Peek(), news.Peek(), keyFields)
			if !more {
				return
			}
			if order <= 0 {
				row := olds.Next()
				d.key, d.before = row[:keyFields], row[keyFields]
			}
			if order >= 0 {
				row := news.Next()
				d.key, d.after = row[:keyFields], row[keyFields]
			}
			if d.before != d.after && !yield(d) {
				return
			}
		}
	}
}

// nextInOrder compares the keys of two rows. A nil row comes last.
func nextInOrder(a, b []uint64, keyFields int) (order int, more bool) {
	switch {
	case a == nil:
		return 1, b != nil
	case b == nil:
		return -1, true
	}
	return slices.Compare(a[:keyFields], b[:keyFields]), true
}

func count(all iter.Seq[difference]) Counts {
	var counts [changed + 1]int64
	for d := range all {
		counts[d.change()]++
	}
	return Counts{counts[added], counts[removed], counts[changed]}
}
