package schema

import (
	"bytes"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/summary/internal/xsd"
	"github.com/rdfsum/rdfsum/tables"
)

// A valueType is a node's block at level 0 times two, plus one for a blank node or an ill-typed literal.
type valueType uint64

func (v valueType) block() uint64 { return uint64(v >> 1) }
func (v valueType) odd() bool     { return v&1 == 1 }

func (c *Census) maxValueType() valueType { return valueType(2*c.level.Blocks + 1) }

// A kindOfBlock tells what a block of literals or triple terms holds.
type kindOfBlock struct{ block, kind uint64 }

// typeValues returns each node's value type, and one kind for each block of literals or triple terms.
func (c *Census) typeValues() (values rows.Table[uint64], kinds rows.Table[kindOfBlock]) {
	stage := c.job.Meter.Begin("checking values", "nodes", int64(c.view.Nodes))
	kindsByBlock := newSet(c, 4, kindOfBlock{c.level.Blocks, tables.MaxKind(c.view.Nodes)})
	defer kindsByBlock.Close()
	terms := dictionary.NewCursor(c.view.Tx, c.view.Stored.Terms)
	defer terms.Close()

	column, kindColumn := rows.NewScratch[uint64](c.job), c.view.Tx.Kinds(c.view.Stored).Scan()
	var node, lastKind uint64
	var wellFormed func([]byte) bool
	var batchKinds []uint64
	for batch := range c.level.Members.Scan().Batches {
		batchKinds = kindColumn.Read(append(batchKinds[:0], batch...))
		for i, kind := range batchKinds {
			if kind != lastKind {
				lastKind, wellFormed = kind, c.checkerOf(terms, kind)
				if kind == tables.KindTriple || tables.IsLiteral(kind) {
					kindsByBlock.Add(kindOfBlock{batch[i], kind})
				}
			}
			batch[i] *= 2
			if kind == tables.KindBlank || wellFormed != nil && !wellFormed(lexicalForm(terms.Key(node))) {
				batch[i]++
			}
			node++
		}
		column.AddBatch(batch)
		stage.Done.Store(int64(node))
	}
	return column.Finish(), firstOfEach(c.job, kindsByBlock.Sorted(), func(row kindOfBlock) uint64 { return row.block })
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
