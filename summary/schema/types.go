package schema

import (
	"fmt"
	"iter"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// A Target is a kind of value.
type Target struct {
	Kind    TargetKind
	IRI     string // of the class or datatype
	Triples uint64
}

// A TargetKind says what a Target's values are.
type TargetKind int

// The kinds of target.
const (
	OfClass TargetKind = iota
	OfDatatype
	UntypedIRI
	UntypedBlank
	TripleTerm
)

// A targetCode is a TargetKind and the rank of its class or datatype.
type targetCode uint64

const kindBits = 3

func codeOf(kind TargetKind, rank uint64) targetCode {
	return targetCode(rank<<kindBits | uint64(kind))
}
func (t targetCode) kind() TargetKind { return TargetKind(t & (1<<kindBits - 1)) }
func (t targetCode) rank() uint64     { return uint64(t >> kindBits) }

func (c *Census) maxCode() uint64 { return (c.types.Count+1)<<kindBits - 1 }

// classRanks tells the ranks of the nodes that are classes.
type classRanks struct {
	ids    rows.Table[classOfBlock] // a row for each class; its ordinal is the class's id in types
	cursor *rows.Cursor[classOfBlock]
	types  *summary.Ranking
}

func (r classRanks) rank(node uint64) (rank uint64, isClass bool) {
	if r.cursor.Find(node) == nil {
		return 0, false
	}
	return r.types.Rank(r.cursor.Ordinal()), true
}

// rankTypes ranks the classes and datatypes, and labels each block with its own.
func (c *Census) rankTypes(classes rows.Table[classOfBlock], kinds rows.Table[kindOfBlock]) classRanks {
	ids := firstOfEach(c.job, classes.Scan(), func(row classOfBlock) uint64 { return row.class })
	terms, nextClass, nextKind := dictionary.NewCursor(c.view.Tx, c.view.Stored.Terms), ids.Scan().Next, kinds.Scan().Next
	defer terms.Close()
	terms.SkipLongTexts = true
	c.Totals.Classes = ids.Rows
	c.types = summary.RankIRIs(c.job, c.job.Budget.Share(16), ids.Rows+kinds.Rows, func(id uint64) []byte {
		if id < ids.Rows {
			return terms.Key(nextClass().class)
		} else if kind := nextKind().kind; kind != tables.KindTriple {
			return tables.Datatype(terms, kind)
		}
		return []byte("<>") // holds the place of triple terms
	})

	ranks, labels := classRanks{ids, ids.Cursor(), c.types}, newSet(c, 3, listItem{c.level.Blocks, c.maxCode()})
	for row := range classes.Scan().Rows {
		rank, _ := ranks.rank(row.class)
		labels.Add(listItem{row.block, uint64(codeOf(OfClass, rank))})
	}
	id := ids.Rows
	for row := range kinds.Scan().Rows {
		code := codeOf(OfDatatype, c.types.Rank(id))
		if id++; row.kind == tables.KindTriple {
			code = codeOf(TripleTerm, 0)
		}
		labels.Add(listItem{row.block, uint64(code)})
	}
	c.labels = c.newLists(c.level.Blocks, labels)
	return ranks
}

// targetsOf yields what a value counts as: each of its classes, or else one thing.
func (c *Census) targetsOf(value valueType) iter.Seq[targetCode] {
	return func(yield func(targetCode) bool) {
		untyped := true
		for code := range c.labels.of(value.block()) {
			untyped = false
			if !yield(targetCode(code)) {
				return
			}
		}
		if untyped && value.odd() {
			yield(codeOf(UntypedBlank, 0))
		} else if untyped {
			yield(codeOf(UntypedIRI, 0))
		}
	}
}

// typeIRI returns the IRI of a class or datatype, and nothing for another target.
func (c *Census) typeIRI(code targetCode) string {
	if kind := code.kind(); kind != OfClass && kind != OfDatatype {
		return ""
	}
	return iriAt(c.types, code.rank())
}

func iriAt(ranking *summary.Ranking, rank uint64) string {
	var buffer []byte
	return string(ranking.IRI(rank, &buffer))
}

// choose looks up Options.Classes.
func (c *Census) choose(classes classRanks) {
	terms := dictionary.NewCursor(c.view.Tx, c.view.Stored.Terms)
	defer terms.Close()
	c.chosen = map[uint64]bool{}
nextClass:
	for _, readings := range c.Classes {
		for _, iri := range readings {
			if node, found := terms.Find([]byte(iri)); found {
				if rank, isClass := classes.rank(node); isClass {
					c.chosen[rank] = true
					continue nextClass
				}
			}
		}
		c.job.Fail(fmt.Errorf("--class %s: no node has this class; schema --format void lists the classes", readings[0]))
	}
}
