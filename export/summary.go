package export

import (
	"bytes"
	"io"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// SummaryOptions say where a summary goes and what it holds.
type SummaryOptions struct {
	Output     io.Writer
	Members    io.Writer // or nil
	EdgeCounts bool
}

// Summary writes the quotient graph at level k as sorted N-Triples, and returns
// its number of edges.
func Summary(tx *tables.Tx, partition tables.Partition, k int, options SummaryOptions) int64 {
	level := kbisim.OpenLevel(tx, partition.Levels[k], tx.Manifest().Graph.Terms.Count())
	defer level.Close()
	if options.Members != nil {
		writeMembers(tx, level, options.Members)
	}
	quotient := summary.NewQuotient(tx, partition.Options, level, options.EdgeCounts)
	defer quotient.Close()
	if tx.Job().Failed() {
		return 0
	}

	out := tx.Job().Output(options.Output)
	defer out.Close()
	w := &blockWriter{out: out, quotient: quotient, names: level.Names.Cursor()}
	w.stage = tx.Job().Meter.Begin("writing the summary", "blocks", int64(level.Blocks))
	if options.EdgeCounts {
		w.counts = newEdgeCounts(tx.Job())
		defer w.counts.close()
	}
	edges := w.writeBlocks(tx.Job())
	if w.counts != nil {
		w.counts.write(out, quotient.Predicates)
	}
	graph := tx.Manifest().Graph
	out.Text = AppendHeader(out.Text, partition.Options, k, graph.Nodes, graph.Triples)
	return edges
}

// A blockWriter merges a quotient's edges and attributes into lines.
type blockWriter struct {
	out      *job.Output
	quotient *summary.Quotient
	names    *rows.Cursor
	counts   *edgeCounts // or nil
	stage    *job.Stage

	block      uint64
	name       naming.Name
	subject    []byte // of block, with a space
	iri, spare []byte
}

func (w *blockWriter) writeBlocks(j *job.Job) (edges int64) {
	attributes := w.quotient.Attributes
	for batch := range w.quotient.Edges.Batches {
		if j.Failed() {
			return edges
		}
		for ; len(batch) > 0; batch = batch[summary.EdgeFields:] {
			block, predicate, target := batch[0], batch[1], naming.Name{High: batch[2], Low: batch[3]}
			if attributes.Block <= block {
				w.writeAttributesBefore(block, predicate, target)
			}
			w.beginLine(block, predicate)
			w.out.Text = AppendBlock(w.out.Text, target)
			w.out.Add(LineEnd)
			if w.counts != nil {
				w.counts.add(w.name, predicate, w.quotient.Predicates.IRI(predicate, &w.iri), target, batch[4])
			}
			edges++
		}
		w.stage.Done.Store(int64(w.block))
	}
	for attributes.Object != nil && !j.Failed() {
		w.writeAttribute()
	}
	return edges
}

// writeAttributesBefore writes the attributes whose lines sort before an edge's.
func (w *blockWriter) writeAttributesBefore(block, predicate uint64, target naming.Name) {
	a := w.quotient.Attributes
	for a.Object != nil && (a.Block < block || a.Block == block && a.Predicate <= predicate) {
		if a.Block == block && a.Predicate == predicate {
			w.spare = AppendBlock(w.spare[:0], target)
			switch bytes.Compare(a.Object, w.spare) {
			case 1:
				return
			case 0: // a class with the IRI of this block
				a.Next()
				return
			}
		}
		w.writeAttribute()
	}
}

func (w *blockWriter) writeAttribute() {
	a := w.quotient.Attributes
	w.beginLine(a.Block, a.Predicate)
	w.out.AddBytes(a.Object)
	w.out.Add(LineEnd)
	a.Next()
}

func (w *blockWriter) beginLine(block, predicate uint64) {
	if block != w.block {
		row := w.names.At(block - 1)
		w.block, w.name = block, naming.Name{High: row[0], Low: row[1]}
		w.subject = append(AppendBlock(w.subject[:0], w.name), ' ')
	}
	w.out.Text = append(w.out.Text, w.subject...)
	w.out.AddBytes(w.quotient.Predicates.IRI(predicate, &w.iri))
	w.out.Text = append(w.out.Text, ' ')
}
