package summary

import (
	"encoding/binary"
	"sort"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/spill"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/tables"
)

// A Ranking numbers IRIs in their byte order, so that lines can be sorted as
// integers. It may be read concurrently, and must be freed.
type Ranking struct {
	Count  uint64      // of ranks
	ranks  spill.Words // by id
	starts spill.Words // by rank: where its IRI starts in iris
	iris   *spill.Bytes
}

// RankPredicates ranks the graph's predicates and some more IRIs, whose ids follow theirs.
func RankPredicates(tx *tables.Tx, graph tables.Graph, more []string, memory int) *Ranking {
	keys, stored := dictionary.NewCursor(tx, graph.Predicates), graph.Predicates.Count()
	defer keys.Close()
	return RankIRIs(tx.Job(), stored+uint64(len(more)), memory, func(id uint64) []byte {
		if id < stored {
			return dictionary.PredicateIRI(keys.Key(id))
		}
		return []byte(more[id-stored])
	})
}

// RankIRIs ranks the IRIs of the ids below total, which it asks for in order. It keeps
// the given memory, and uses up to three quarters of the job's until it returns.
func RankIRIs(j *job.Job, total uint64, memory int, iriOf func(id uint64) []byte) *Ranking {
	// An IRI is no prefix of another, so the id after it does not change the order.
	byIRI := extsort.NewTexts(j, j.Memory/4, 1)
	defer byIRI.Close()
	var record []byte
	for id := range total {
		record = binary.BigEndian.AppendUint64(append(record[:0], iriOf(id)...), id)
		byIRI.Lane(0).Add(record)
	}

	r := &Ranking{
		ranks: spill.NewWords(j, total, memory/8), starts: spill.NewWords(j, total+1, memory/8),
		iris: spill.NewBytes(j, memory-memory/4),
	}
	byID := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 4, Bounds: []uint64{total, total}})
	defer byID.Close()
	for sorted := byIRI.Sorted(j.Memory / 4); sorted.Next(); {
		iri := sorted.Text[:len(sorted.Text)-8]
		if sorted.Shared < len(iri) {
			r.starts.Append(uint64(r.iris.Len()))
			r.iris.Append(iri)
			r.Count++
		}
		byID.Add(binary.BigEndian.Uint64(sorted.Text[len(iri):]), r.Count-1)
	}
	r.starts.Append(uint64(r.iris.Len()))
	for row := range byID.Sorted().Rows {
		r.ranks.Append(row[1])
	}
	return r
}

// Rank returns the rank of an id.
func (r *Ranking) Rank(id uint64) uint64 { return r.ranks.At(id) }

// IRI returns the IRI of a rank, which may lie in *buffer.
func (r *Ranking) IRI(rank uint64, buffer *[]byte) []byte {
	start := r.starts.At(rank)
	return r.iris.Read(int64(start), int(r.starts.At(rank+1)-start), buffer)
}

// Find returns the rank of an IRI.
func (r *Ranking) Find(iri string) (rank uint64, found bool) {
	var buffer []byte
	at := uint64(sort.Search(int(r.Count), func(i int) bool { return string(r.IRI(uint64(i), &buffer)) >= iri }))
	return at, at < r.Count && string(r.IRI(at, &buffer)) == iri
}

// Free releases the ranks.
func (r *Ranking) Free() {
	r.ranks.Free()
	r.starts.Free()
	r.iris.Free()
}
