package kbisim

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

const maxHeldPairs = 2048

// A hashedPair is a pair as a name is computed from it.
type hashedPair struct{ step, target naming.Name }

// A Signer names one signature after another from pairs in any order, with
// repeats. A signature that outgrows its buffer goes through the external sorter.
type Signer struct {
	job     *job.Job
	budget  *memory.Budget
	held    []hashedPair
	maxHeld int
	set     extsort.Set[hashedPair]
	sorter  *extsort.Sorter[hashedPair]
	hasher  naming.Hasher
}

// NewSigner returns a signer that takes from a budget only while a signature is too long for its buffer.
func NewSigner(j *job.Job, budget *memory.Budget) *Signer {
	return &Signer{job: j, budget: budget, maxHeld: min(max(budget.Size()/128, 4), maxHeldPairs)}
}

// Add adds a pair to the current signature.
func (s *Signer) Add(step, target naming.Name) {
	if len(s.held) == s.maxHeld {
		s.spill()
	}
	s.held = append(s.held, hashedPair{step, target})
}

func (s *Signer) spill() {
	if s.sorter == nil {
		s.sorter = extsort.New(s.job, s.budget.Rest(), extsort.Config[hashedPair]{Max: hashedPair{naming.Max, naming.Max}, Distinct: true})
	}
	s.sorter.Input(0).AddBatch(s.held)
	s.held = s.held[:0]
}

// Finish returns the name of the signature with this label, and its number of distinct pairs.
func (s *Signer) Finish(label naming.Name) (name naming.Name, pairs uint64) {
	s.hasher.Begin(label)
	if s.sorter == nil {
		pairs = s.hash(s.set.Sort(s.held)) // usually in order already, as ids are given out in the order of hashes
	} else {
		s.spill()
		for batch := range s.sorter.Sorted().Batches {
			pairs += s.hash(batch)
		}
	}
	s.Reset()
	return s.hasher.Name(), pairs
}

// Reset drops the current signature.
func (s *Signer) Reset() {
	if s.sorter != nil {
		s.sorter.Close()
	}
	s.held, s.sorter = s.held[:0], nil
}

func (s *Signer) hash(pairs []hashedPair) uint64 {
	for i := range pairs {
		s.hasher.Add(pairs[i].step, pairs[i].target)
	}
	return uint64(len(pairs))
}

// hashes are those of the predicates and the labels, with which every level above 0 writes its signatures.
type hashes struct {
	predicates, labels *spill.Array[naming.Name]
}

func loadHashes(v *tables.View, labels *tables.Level) *hashes {
	const share = 64
	h := &hashes{
		spill.NewArray[naming.Name](v.Job, v.Job.Budget.Share(share), v.Predicates),
		spill.NewArray[naming.Name](v.Job, v.Job.Budget.Share(share), labels.Blocks),
	}
	predicates := dictionary.NewCursor(v.Tx, v.Stored.Predicates)
	defer predicates.Close()
	for id := uint64(0); id < v.Predicates && !v.Job.Failed(); id++ {
		h.predicates.Add(dictionary.PredicateHash(predicates.Key(id)))
	}
	for block := range labels.Names.Scan().Rows {
		h.labels.Add(block.Name)
	}
	return h
}

// step returns the hash of a tables.Step.
func (h *hashes) step(step uint64) naming.Name {
	predicate, side := tables.SplitStep(step)
	return naming.Step(h.predicates.At(predicate), side)
}

// label returns the name of a block at level 0.
func (h *hashes) label(block uint64) naming.Name { return h.labels.At(block - 1) }

func (h *hashes) free() {
	h.predicates.Free()
	h.labels.Free()
}
