package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// Patched locates a table and the patches that updates have laid over it, the oldest first.
type Patched struct {
	Ref
	Patches []Ref `json:"patches,omitempty"`
}

// patchGrowth is how many times as long a patch is as the next. A row is rewritten,
// and a lookup reads a patch, only about once for each power of it.
const patchGrowth = 4

// Patches returns the patches that refs locate.
func (t *Tx) Patches(refs []Ref, keyFields int) rows.Patches {
	patches := rows.Patches{KeyFields: keyFields}
	for _, ref := range refs {
		patches.Tables = append(patches.Tables, t.Table(ref))
	}
	return patches
}

// AddPatch returns the patches with a scratch table as the newest. It is written
// to the store merged with those before it that are not much longer.
func (t *Tx) AddPatch(refs []Ref, keyFields int, newest rows.Table) []Ref {
	if newest.Rows == 0 {
		return refs
	}
	kept, pages := len(refs), newest.Pages
	for ; kept > 0 && refs[kept-1].Pages <= patchGrowth*pages; kept-- {
		pages += refs[kept-1].Pages
	}
	merged := t.Patches(refs[kept:], keyFields)
	merged.Tables = append(merged.Tables, newest)
	table := t.NewTable(newest.Fields)
	table.AddAll(&merged.Cursor().Stream)
	return append(slices.Clone(refs[:kept]), RefTo(table.Finish()))
}

// PatchRows returns the number of rows in patches.
func PatchRows(refs []Ref) uint64 {
	var total uint64
	for _, ref := range refs {
		total += ref.Rows
	}
	return total
}

// PatchColumn writes count values: those of a stream, then zeros, with the value
// of each sorted (ordinal, value) patch in place of the one that it names.
func PatchColumn(to *rows.Writer, values, patches *rows.Stream, count uint64) rows.Table {
	buffer := make([]uint64, min(count, 4096))
	for start := uint64(0); start < count && !to.Failed(); start += uint64(len(buffer)) {
		batch := buffer[:min(uint64(len(buffer)), count-start)]
		clear(batch[len(values.Read(batch)):])
		for patch := patches.Peek(); patch != nil && patch[0]-start < uint64(len(batch)); patch = patches.Peek() {
			batch[patch[0]-start] = patch[1]
			patches.Next()
		}
		to.Add(batch...)
	}
	return to.Finish()
}
