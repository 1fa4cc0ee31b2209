package summary

import (
	"encoding/binary"
	"strconv"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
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

// sortAttributes takes a sorter of edges from classes to blocks, with the ranks of their predicates, which it closes.
func (q *Quotient) sortAttributes(budget *memory.Budget, classes *extsort.Sorter[tables.Edge]) *Attributes {
	defer budget.Trim()
	v := q.view
	a := &Attributes{sorter: extsort.NewTexts(v.Job, budget.Share(2), 1)}
	terms := dictionary.NewCursor(v.Tx, v.Stored.Terms)
	defer terms.Close()
	terms.SkipLongTexts = true
	for class := range classes.Sorted().Rows {
		a.add(class.Neighbor, class.Predicate, terms.Key(class.Node))
	}
	classes.Close()

	sizeRank, datatypeRank := q.Predicates.Rank(v.Predicates), q.Predicates.Rank(v.Predicates+1)
	if v.Options.Labeled {
		type literals struct{ kind, block uint64 }
		byKind := extsort.New(v.Job, budget.Rest(), extsort.Config[literals]{Max: literals{tables.MaxKind(v.Nodes), q.level.Blocks}, Distinct: true})
		defer byKind.Close()
		for block, kind := range q.level.Beside(v.Tx.Kinds(v.Stored)) {
			if tables.IsLiteral(kind) {
				byKind.Add(literals{kind, block})
			}
		}
		for row := range byKind.Sorted().Rows {
			a.add(row.block, datatypeRank, tables.Datatype(terms, row.kind))
		}
	}
	var number uint64
	var size []byte
	for block := range q.level.Names.Scan().Rows {
		number, size = number+1, AppendInteger(size[:0], block.Size)
		a.add(number, sizeRank, size)
	}
	a.sorted = a.sorter.Sorted()
	a.Next()
	return a
}

func (a *Attributes) add(block, predicate uint64, object []byte) {
	a.record = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(a.record[:0], block), predicate)
	a.sorter.Input(0).AddParts(a.record, object)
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
