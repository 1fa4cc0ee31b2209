package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
)

// A Ref locates a table in the store.
type Ref[R rows.Row] struct {
	File   string `json:"file"`
	Offset int64  `json:"offset"`
	rows.Shape
}

// NewTable starts a table in a file of its own.
func NewTable[R rows.Row](tx *Tx) *rows.Writer[R] { return rows.NewWriter[R](tx.Create("rows")) }

// RefTo returns the place of a table in a file that a transaction created.
func RefTo[R rows.Row](table rows.Table[R]) Ref[R] {
	return Ref[R]{File: table.File.Name(), Offset: table.Offset, Shape: table.Shape}
}

// Open returns the table.
func (r Ref[R]) Open(tx *Tx) rows.Table[R] {
	return rows.Table[R]{Extent: rows.Extent{Shape: r.Shape, File: tx.Open(r.File), Offset: r.Offset}}
}

// Patched locates a table and the patches that updates have laid over it.
type Patched[R rows.Row, P Patch] struct {
	Ref[R]
	Patches Patches[P] `json:"patches,omitempty"`
}

// A Patch is a row that replaces the earlier ones with the same leading fields.
type Patch interface {
	rows.Row
	KeyFields() int
}

// Patches locates sorted tables of patches, the oldest first.
type Patches[P Patch] []Ref[P]

func (p Patches[P]) open(tx *Tx) rows.Patches[P] {
	var row P
	patches := rows.Patches[P]{KeyFields: row.KeyFields()}
	for _, ref := range p {
		patches.Tables = append(patches.Tables, ref.Open(tx))
	}
	return patches
}

// Cursor returns a cursor over the patches that count.
func (p Patches[P]) Cursor(tx *Tx) *rows.PatchCursor[P] { return p.open(tx).Cursor() }

// patchGrowth is how many times as long a table of patches is as the next. A row is
// rewritten, and a lookup reads a table, only about once for each power of it.
const patchGrowth = 4

// With returns the patches with a scratch table as the newest. It is written
// to the store merged with those before it that are not much longer.
func (p Patches[P]) With(tx *Tx, newest rows.Table[P]) Patches[P] {
	if newest.Rows == 0 {
		return p
	}
	kept, pages := len(p), newest.Pages
	for ; kept > 0 && p[kept-1].Pages <= patchGrowth*pages; kept-- {
		pages += p[kept-1].Pages
	}
	merged := p[kept:].open(tx)
	merged.Tables = append(merged.Tables, newest)
	return append(slices.Clone(p[:kept]), RefTo(NewTable[P](tx).FinishWith(&merged.Cursor().Stream)))
}

// Rows returns the number of rows in all the tables.
func (p Patches[P]) Rows() (total uint64) {
	for _, ref := range p {
		total += ref.Rows
	}
	return total
}

// A Cell is a value of a column, with its place there.
type Cell struct{ Ordinal, Value uint64 }

// KeyFields makes a Cell a Patch.
func (Cell) KeyFields() int { return 1 }

// PatchColumn writes count values to a scratch table: those of a stream, then
// zeros, with each of the sorted cells in place of the value that it names.
func PatchColumn(j *job.Job, values *rows.Stream[uint64], cells *rows.Stream[Cell], count uint64) rows.Table[uint64] {
	column, buffer := rows.NewScratch[uint64](j), make([]uint64, min(count, 4096))
	for start := uint64(0); start < count && !j.Failed(); start += uint64(len(buffer)) {
		batch := buffer[:min(uint64(len(buffer)), count-start)]
		clear(batch[len(values.Read(batch)):])
		for cell := range cells.Through(start + uint64(len(batch)) - 1) {
			batch[cell.Ordinal-start] = cell.Value
		}
		column.AddBatch(batch)
	}
	return column.Finish()
}
