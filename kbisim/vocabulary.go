package kbisim

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

// A vocabulary has the hashes that every level above 0 writes its signatures with.
type vocabulary struct {
	predicates, labels spill.Words
}

func loadVocabulary(g *graph, labels *Level) *vocabulary {
	limit := g.job.Memory / 64
	v := &vocabulary{spill.NewWords(g.job, 2*g.predicates, limit), spill.NewWords(g.job, 2*labels.Blocks, limit)}
	predicates := dictionary.NewCursor(g.tx, g.stored.Predicates)
	defer predicates.Close()
	for id := range g.predicates {
		hash := dictionary.PredicateHash(predicates.Key(id))
		v.predicates.Append(hash.High, hash.Low)
	}
	for row := range labels.Names.Cursor().Rows {
		v.labels.Append(row[0], row[1])
	}
	return v
}

// step returns the hash of a step, which is a predicate's id times two plus a side.
func (v *vocabulary) step(step uint64) naming.Name {
	return naming.Step(naming.Name{High: v.predicates.At(step &^ 1), Low: v.predicates.At(step | 1)}, step&1)
}

// label returns the name of a block at level 0.
func (v *vocabulary) label(block uint64) naming.Name {
	return naming.Name{High: v.labels.At(2*block - 2), Low: v.labels.At(2*block - 1)}
}

func (v *vocabulary) free() {
	v.predicates.Free()
	v.labels.Free()
}
