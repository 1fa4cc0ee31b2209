package kbisim

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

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
