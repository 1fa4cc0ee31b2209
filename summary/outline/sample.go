package outline

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/summary/internal/top"
)

// sampleSize is how many distinct sets of features the groups are learned from.
const sampleSize = 8192

// A sampled set stands for so many subjects.
type sampled struct {
	set    featureSet
	weight uint64
}

// A candidate is a distinct set of features, by its hash, and a subject that has it.
type candidate struct {
	extsort.Sum[uint64]
	priority float64
}

// sample returns all distinct sets of features with their exact weights, or if they are too many a priority
// sample (Duffield, Lund and Thorup): a set's chance grows with its weight, and its hash stands in for luck.
func (o *Outline) sample(budget *memory.Budget, f *features) []sampled {
	v := o.view
	sums := extsort.NewSums(v.Job, v.Job.Budget.Rest(), v.Job.Threads, extsort.Sum[uint64]{Key: extsort.AnyValue, Count: v.Nodes, Example: v.Nodes})
	o.scanAll(v.Job.Meter.Begin("sampling", "nodes", int64(v.Nodes)), func(worker int, s *scanner, ranges job.Ranges) {
		var set featureSet
		s.triples = f.gather(&set)
		for start, end := range ranges {
			s.scan(start, end, func(n *node) {
				if n.isSubject() {
					sums.Input(worker).Add(set.hash(), 1, n.id)
					set = featureSet{}
				}
			})
		}
	})
	best := top.New(sampleSize+1, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.Key, b.Key))
	})
	for sum := range sums.Sorted().Rows {
		best.Add(candidate{sum, float64(sum.Count) / (float64(sum.Key>>11+1) / (1 << 53))})
	}
	sums.Close()
	chosen, leastWeight := best.Sorted(), uint64(0)
	if len(chosen) > sampleSize {
		chosen, leastWeight = chosen[:sampleSize], uint64(min(chosen[sampleSize].priority, float64(v.Stored.Nodes)))
	}

	slices.SortFunc(chosen, func(a, b candidate) int { return cmp.Compare(a.Example, b.Example) })
	sample, s := memory.Allocate[sampled](budget, len(chosen)).Items, o.newScanner()
	defer s.terms.Close()
	for i, c := range chosen {
		sample[i].weight, s.triples = max(c.Count, leastWeight), f.gather(&sample[i].set)
		s.scan(c.Example, c.Example+1, func(*node) {})
	}
	return sample
}
