package summary

import (
	"encoding/binary"

	"github.com/rdfsum/rdfsum/internal/dictionary"
	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/spill"
	"github.com/rdfsum/rdfsum/internal/tables"
)

// Predicates ranks a graph's predicates in the byte order of their IRIs, so that
// lines can be sorted as integers. It may be read concurrently, and must be freed.
type Predicates struct {
	Count  uint64      // of ranks
	ranks  spill.Words // by id
	starts spill.Words // by rank: where its IRI starts in iris
	iris   *spill.Bytes
}

// RankPredicates ranks the graph's predicates and some more IRIs, whose ids follow theirs.
func RankPredicates(tx *tables.Tx, graph tables.Graph, more []string, memory int) *Predicates {
	j, stored := tx.Job(), graph.Predicates.Count()
	total := stored + uint64(len(more))

	// An IRI is no prefix of another, so the id after it does not change the order.
	byIRI := extsort.NewTexts(j, j.Memory/4, 1)
	defer byIRI.Close()
	keys := dictionary.NewCursor(tx, graph.Predicates)
	defer keys.Close()
	var record []byte
	for id := range total {
		if id < stored {
			record = append(record[:0], dictionary.PredicateIRI(keys.Key(id))...)
		} else {
			record = append(record[:0], more[id-stored]...)
		}
		record = binary.BigEndian.AppendUint64(record, id)
		byIRI.Lane(0).Add(record)
	}

	p := &Predicates{
		ranks: spill.NewWords(j, total, memory/8), starts: spill.NewWords(j, total+1, memory/8),
		iris: spill.NewBytes(j, memory-memory/4),
	}
	byID := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 4, Bounds: []uint64{total, total}})
	defer byID.Close()
	for sorted := byIRI.Sorted(j.Memory / 4); sorted.Next(); {
		iri := sorted.Text[:len(sorted.Text)-8]
		if sorted.Shared < len(iri) {
			p.starts.Append(uint64(p.iris.Len()))
			p.iris.Append(iri)
			p.Count++
		}
		byID.Add(binary.BigEndian.Uint64(sorted.Text[len(iri):]), p.Count-1)
	}
	p.starts.Append(uint64(p.iris.Len()))
	for row := range byID.Sorted().Rows {
		p.ranks.Append(row[1])
	}
	return p
}

// Rank returns the rank of a predicate's id.
func (p *Predicates) Rank(id uint64) uint64 { return p.ranks.At(id) }

// IRI returns the IRI of a rank, which may lie in *buffer.
func (p *Predicates) IRI(rank uint64, buffer *[]byte) []byte {
	start := p.starts.At(rank)
	return p.iris.Read(int64(start), int(p.starts.At(rank+1)-start), buffer)
}

// Free releases the ranks.
func (p *Predicates) Free() {
	p.ranks.Free()
	p.starts.Free()
	p.iris.Free()
}
