package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
)

// A LevelWriter writes a level to a new file: first its blocks, then its members.
type LevelWriter struct {
	file  *job.File
	names *rows.Writer[Block]
	level KeptLevel
}

// NewLevelWriter starts a level.
func (t *Tx) NewLevelWriter() *LevelWriter {
	file := t.Create("rows")
	return &LevelWriter{file: file, names: rows.NewWriter[Block](file)}
}

// AddBlock adds the block with the next name.
func (w *LevelWriter) AddBlock(block Block) {
	w.names.Add(block)
	w.level.Blocks, w.level.MaxSignature = w.level.Blocks+1, max(w.level.MaxSignature, block.Pairs)
}

// Finish takes each node's block and returns the level.
func (w *LevelWriter) Finish(members *rows.Stream[uint64]) KeptLevel {
	w.level.Names = RefTo(w.names.Finish())
	w.level.Members = RefTo(rows.NewWriter[uint64](w.file).FinishWith(members))
	return w.level
}

// Keep commits a partition in place of the one with its options.
func (t *Tx) Keep(partition Partition) error {
	manifest := t.Manifest()
	manifest.Partitions = slices.Clone(manifest.Partitions)
	if at := slices.IndexFunc(manifest.Partitions, func(kept Partition) bool { return kept.Options.Equal(partition.Options) }); at >= 0 {
		manifest.Partitions[at] = partition
	} else {
		manifest.Partitions = append(manifest.Partitions, partition)
	}
	return t.Commit(manifest)
}
