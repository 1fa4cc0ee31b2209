package export

import (
	"encoding/binary"
	"io"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// Dump writes a graph as canonical N-Triples. To read the dictionary only in
// order, it takes the objects' keys along the edges by target, sorts them as
// subject [8], predicate [8], key, and then takes the subjects'.
func Dump(tx *tables.Tx, graph tables.Graph, w io.Writer) {
	j := tx.Job()
	predicates := summary.RankPredicates(tx, graph)
	defer predicates.Free()
	bySubject := extsort.NewTexts(j, j.Budget.Share(2), 1)
	defer bySubject.Close()
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()

	stage := j.Meter.Begin("sorting triples", "triples", int64(graph.Triples))
	var ids, iri []byte
	for batch := range tx.Edges(graph.ByTarget).Cursor().Batches {
		stage.Done.Add(int64(len(batch)))
		for _, edge := range batch {
			ids = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(ids[:0], edge.Neighbor), predicates.Rank(edge.Predicate))
			bySubject.Input(0).AddParts(ids, terms.Key(edge.Node))
		}
	}

	stage = j.Meter.Begin("writing triples", "triples", int64(graph.Triples))
	out := j.Output(w)
	defer out.Close()
	for sorted := bySubject.Sorted(); sorted.Next(); stage.Done.Add(1) {
		out.AddBytes(terms.Key(binary.BigEndian.Uint64(sorted.Text)))
		out.Add(" ")
		out.AddBytes(predicates.IRI(binary.BigEndian.Uint64(sorted.Text[8:]), &iri))
		out.Add(" ")
		addNode(out, sorted.Text[16:])
		out.Add(LineEnd)
	}
}
