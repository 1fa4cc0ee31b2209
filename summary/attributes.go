package summary

import (
	"encoding/binary"
	"strconv"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// Attributes is a sorted stream of the statements whose object is not a block.
// They are sorted as texts: block [8], predicate's rank [8], object.
type Attributes struct {
	Block, Predicate uint64
	Object           []byte // nil at the end

	sorter *extsort.Texts
	sorted *extsort.TextStream
	record []byte
}

// sortAttributes takes a sorter of (class, predicate's rank, block), which it
// closes. It uses twice the given bytes, and holds them once afterwards.
func sortAttributes(
	tx *tables.Tx, options tables.Options, level *kbisim.Level, predicates *Ranking, classes *extsort.Rows, bytes int,
) *Attributes {
	j, graph := tx.Job(), tx.Manifest().Graph
	a := &Attributes{sorter: extsort.NewTexts(j, bytes, 1)}
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	terms.SkipLongTexts = true

	for row := range classes.Sorted().Rows {
		a.add(row[2], row[1], terms.Key(row[0]))
	}
	classes.Close()

	sizeRank, datatypeRank := predicates.Rank(graph.Predicates.Count()), predicates.Rank(graph.Predicates.Count()+1)
	if options.Labeled {
		bounds := []uint64{tables.MaxKind(graph.Terms.Count()), level.Blocks}
		literals := extsort.NewRows(j, extsort.Config{Memory: bytes, Bounds: bounds, Distinct: true})
		defer literals.Close()
		level.PairWith(&tx.Kinds(graph).Cursor().Stream, func(block, kind uint64) {
			if tables.IsLiteral(kind) {
				literals.Add(kind, block)
			}
		})
		for row := range literals.Sorted().Rows {
			a.add(row[1], datatypeRank, tables.Datatype(terms, row[0]))
		}
	}

	var block uint64
	var size []byte
	for row := range level.Names.Cursor().Rows {
		block, size = block+1, AppendInteger(size[:0], row[kbisim.SizeField])
		a.add(block, sizeRank, size)
	}
	a.sorted = a.sorter.Sorted(bytes)
	a.Next()
	return a
}

func (a *Attributes) add(block, predicate uint64, object []byte) {
	a.record = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(a.record[:0], block), predicate)
	a.sorter.Lane(0).AddParts(a.record, object)
}

// Next moves to the next statement. The stream starts on the first.
func (a *Attributes) Next() {
	for a.sorted.Next() {
		if text := a.sorted.Text; !a.sorted.Repeated() {
			a.Block, a.Predicate, a.Object = binary.BigEndian.Uint64(text), binary.BigEndian.Uint64(text[8:]), text[16:]
			return
		}
	}
	a.Object = nil
}

// AppendInteger appends an xsd:integer literal.
func AppendInteger(text []byte, value uint64) []byte {
	return append(strconv.AppendUint(append(text, '"'), value, 10), `"^^`+term.XSDInteger...)
}
