package kbisim

import (
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

const (
	hashedPairWords = 4
	mostHeldPairs   = 2048
)

// A Signer names one signature after another from pairs in any order, with
// repeats. A signature that outgrows its buffer goes through the external sorter.
type Signer struct {
	job          *job.Job
	memory       int
	limit        int
	pairs, spare []uint64
	sorter       *extsort.Rows
	radix        extsort.Radix
	hasher       naming.Hasher
}

// NewSigner returns a signer that sorts within the given memory. It must be closed.
func NewSigner(j *job.Job, memory int) *Signer {
	return &Signer{job: j, memory: memory, limit: hashedPairWords * min(max(memory/128, 4), mostHeldPairs)}
}

// Add adds a pair to the current signature.
func (s *Signer) Add(step, target naming.Name) {
	if len(s.pairs) == s.limit {
		s.spill()
	}
	s.pairs = append(s.pairs, step.High, step.Low, target.High, target.Low)
}

func (s *Signer) spill() {
	if s.sorter == nil {
		word := extsort.AnyValue
		s.sorter = extsort.NewRows(s.job, extsort.Config{Memory: s.memory, Bounds: []uint64{word, word, word, word}, Distinct: true})
	}
	s.sorter.Lane(0).AddBatch(s.pairs)
	s.pairs = s.pairs[:0]
}

// Finish returns the signature's name and its number of distinct pairs.
func (s *Signer) Finish(head naming.Name) (name naming.Name, length uint64) {
	s.hasher.Begin(head)
	if s.sorter == nil {
		length = s.hash(s.sortHeld())
	} else {
		s.spill()
		for batch := range s.sorter.Sorted().Batches {
			length += s.hash(batch)
		}
		s.Close()
	}
	s.pairs = s.pairs[:0]
	return s.hasher.Name(), length
}

// sortHeld usually finds nothing to do, as ids are given out in the order of hashes.
func (s *Signer) sortHeld() []uint64 {
	for at := hashedPairWords; at < len(s.pairs); at += hashedPairWords {
		if !rows.Less(s.pairs[at-hashedPairWords:at], s.pairs[at:]) {
			s.spare = append(s.spare[:0], s.pairs...)
			return s.radix.SortDistinct(s.pairs, s.spare, hashedPairWords)
		}
	}
	return s.pairs
}

func (s *Signer) hash(pairs []uint64) (count uint64) {
	for ; len(pairs) >= hashedPairWords; pairs = pairs[hashedPairWords:] {
		s.hasher.Add(naming.Name{High: pairs[0], Low: pairs[1]}, naming.Name{High: pairs[2], Low: pairs[3]})
		count++
	}
	return count
}

// Close releases the signer.
func (s *Signer) Close() {
	if s.sorter != nil {
		s.sorter.Close()
		s.sorter = nil
	}
}
