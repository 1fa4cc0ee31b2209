package schema

import (
	"bytes"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/summary/internal/xsd"
	"github.com/rdfsum/rdfsum/tables"
)

// A valueType is a node's block at level 0 times two, plus one for a blank node or an ill-typed literal.
type valueType uint64

func (v valueType) block() uint64 { return uint64(v >> 1) }
func (v valueType) odd() bool     { return v&1 == 1 }

// typeValues returns each node's value type, and sorted (block, kind) for the blocks of literals and triple terms.
func (c *Census) typeValues() (values, kinds rows.Table) {
	stage := c.job.Meter.Begin("checking values", "nodes", int64(c.graph.Terms.Count()))
	kindsByBlock := extsort.NewRows(c.job, extsort.Config{
		Memory: 4 * c.share, Bounds: []uint64{c.level.Blocks, tables.MaxKind(c.graph.Terms.Count())}, Distinct: true,
	})
	defer kindsByBlock.Close()
	terms := dictionary.NewCursor(c.tx, c.graph.Terms)
	defer terms.Close()

	column, kindColumn := c.newTable(1), c.tx.Kinds(c.graph).Cursor()
	var node, lastKind uint64
	var wellFormed func([]byte) bool
	var batchKinds []uint64
	for batch := range c.level.Members.Cursor().Batches {
		batchKinds = kindColumn.Read(append(batchKinds[:0], batch...))
		for i, kind := range batchKinds {
			if kind != lastKind {
				lastKind, wellFormed = kind, c.checkerOf(terms, kind)
				if kind == tables.KindTriple || tables.IsLiteral(kind) {
					kindsByBlock.Add(batch[i], kind)
				}
			}
			batch[i] *= 2
			if kind == tables.KindBlank || wellFormed != nil && !wellFormed(lexicalForm(terms.Key(node))) {
				batch[i]++
			}
			node++
		}
		column.Add(batch...)
		stage.Done.Store(int64(node))
	}
	return column.Finish(), c.tableOf(kindsByBlock.Sorted())
}

func (c *Census) checkerOf(terms *dictionary.Cursor, kind uint64) func([]byte) bool {
	if c.Purpose != ForConstraints || !tables.IsLiteral(kind) {
		return nil
	}
	return xsd.Checker(string(tables.Datatype(terms, kind)))
}

func lexicalForm(key []byte) []byte {
	_, text, _ := bytes.Cut(key, []byte(`"`))
	return bytes.TrimSuffix(text, []byte(`"`))
}
