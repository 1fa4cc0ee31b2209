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

// types are the classes and datatypes of a graph.
type types struct {
	names    *summary.Ranking
	classIDs *rows.Cursor // ascending; an id's ordinal is its id in names
	labels   lists        // by block: its target codes
}

func (t *types) mostCode() uint64 { return (t.names.Count+1)<<kindBits - 1 }

func (c *Census) rankTypes(classes, kinds rows.Table) {
	classIDs := c.firstOfEach(classes, 1)
	kinds = c.firstOfEach(kinds, 2)
	c.Totals.Classes, c.classIDs = classIDs.Rows, classIDs.Cursor()

	terms, blockKinds := dictionary.NewCursor(c.tx, c.graph.Terms), kinds.Cursor()
	defer terms.Close()
	terms.SkipLongTexts = true
	c.names = summary.RankIRIs(c.job, classIDs.Rows+kinds.Rows, c.share, func(id uint64) []byte {
		if id < classIDs.Rows {
			return terms.Key(c.classIDs.At(id)[0])
		} else if kind := blockKinds.Next()[1]; kind != tables.KindTriple {
			return tables.Datatype(terms, kind)
		}
		return []byte("<>") // holds the place of triple terms
	})

	c.labels = c.newLists(c.level.Blocks, c.mostCode(), func(add func(block, code uint64)) {
		for row := range classes.Cursor().Rows {
			rank, _ := c.rankOfClass(row[0])
			add(row[1], uint64(codeOf(OfClass, rank)))
		}
		id := classIDs.Rows
		for row := range kinds.Cursor().Rows {
			if row[1] == tables.KindTriple {
				add(row[0], uint64(codeOf(TripleTerm, 0)))
			} else {
				add(row[0], uint64(codeOf(OfDatatype, c.names.Rank(id))))
			}
			id++
		}
	})
}

// firstOfEach returns some leading fields of the first row with each value of the first field.
func (c *Census) firstOfEach(sorted rows.Table, fields int) rows.Table {
	table, last := c.newTable(fields), noID
	for row := range sorted.Cursor().Rows {
		if row[0] != last {
			last = row[0]
			table.Add(row[:fields]...)
		}
	}
	return table.Finish()
}

func (t *types) rankOfClass(node uint64) (rank uint64, isClass bool) {
	if t.classIDs.Find(node) == nil {
		return 0, false
	}
	return t.names.Rank(t.classIDs.Ordinal()), true
}

// targetsOf yields what a value counts as: each of its classes, or else one thing.
func (t *types) targetsOf(value valueType) iter.Seq[targetCode] {
	return func(yield func(targetCode) bool) {
		untyped := true
		for code := range t.labels.of(value.block()) {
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
func (t *types) typeIRI(code targetCode) string {
	if kind := code.kind(); kind != OfClass && kind != OfDatatype {
		return ""
	}
	return iriAt(t.names, code.rank())
}

func iriAt(ranking *summary.Ranking, rank uint64) string {
	var buffer []byte
	return string(ranking.IRI(rank, &buffer))
}

// choose looks up Options.Classes.
func (c *Census) choose() {
	terms := dictionary.NewCursor(c.tx, c.graph.Terms)
	defer terms.Close()
	c.chosen = map[uint64]bool{}
nextClass:
	for _, readings := range c.Classes {
		for _, iri := range readings {
			if node, found := terms.Find([]byte(iri)); found {
				if rank, isClass := c.rankOfClass(node); isClass {
					c.chosen[rank] = true
					continue nextClass
				}
			}
		}
		c.job.Fail(fmt.Errorf("--class %s: no node has this class; schema --format void lists the classes", readings[0]))
	}
}

func (t *types) freeTypes() {
	t.names.Free()
	t.labels.free()
}
