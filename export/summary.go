package export

import (
	"bytes"
	"io"

	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// SummaryOptions say where a summary goes and what it holds.
type SummaryOptions struct {
	K          int // as the header states it: the level's number, or kbisim.Max
	Output     io.Writer
	Members    io.Writer // or nil
	EdgeCounts bool
}

// Summary writes the quotient graph at a level as sorted N-Triples, and returns
// its number of edges.
func Summary(tx *tables.Tx, model tables.Options, kept tables.KeptLevel, options SummaryOptions) int64 {
	j, graph := tx.Job(), tx.Manifest().Graph
	level := tables.OpenLevel(tx, kept, graph.Terms.Count())
	defer level.Close()
	if options.Members != nil {
		writeMembers(tx, level, options.Members)
	}
	quotient := summary.NewQuotient(tables.NewView(tx, graph, model), level, options.EdgeCounts)
	defer quotient.Close()
	if j.Failed() {
		return 0
	}

	out := j.Output(options.Output)
	defer out.Close()
	w := &blockWriter{out: out, quotient: quotient, names: level.Names.Cursor()}
	w.stage = j.Meter.Begin("writing the summary", "blocks", int64(level.Blocks))
	if options.EdgeCounts {
		w.counts = &edgeCounts{sorter: extsort.NewTexts(j, j.Budget.Share(2), 1)}
		defer w.counts.sorter.Close()
	}
	edges := w.writeBlocks(j)
	if w.counts != nil {
		w.counts.write(out, quotient.Predicates)
	}
	out.Text = AppendHeader(out.Text, model, options.K, graph.Nodes, graph.Triples)
	return edges
}

// A blockWriter merges a quotient's edges and attributes into lines.
type blockWriter struct {
	out      *job.Output
	quotient *summary.Quotient
	names    *rows.Cursor[tables.Block]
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
		for _, edge := range batch {
			if attributes.Block <= edge.Source {
				w.writeAttributesBefore(edge)
			}
			w.beginLine(edge.Source, edge.Predicate)
			w.out.Text = AppendBlock(w.out.Text, edge.Target)
			w.out.Add(LineEnd)
			if w.counts != nil {
				w.counts.add(w.name, edge, w.quotient.Predicates.IRI(edge.Predicate, &w.iri))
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
func (w *blockWriter) writeAttributesBefore(edge summary.Edge) {
	a, block, predicate := w.quotient.Attributes, edge.Source, edge.Predicate
	for a.Object != nil && (a.Block < block || a.Block == block && a.Predicate <= predicate) {
		if a.Block == block && a.Predicate == predicate {
			w.spare = AppendBlock(w.spare[:0], edge.Target)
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
		w.block, w.name = block, w.names.At(block-1).Name
		w.subject = append(AppendBlock(w.subject[:0], w.name), ' ')
	}
	w.out.Text = append(w.out.Text, w.subject...)
	w.out.AddBytes(w.quotient.Predicates.IRI(predicate, &w.iri))
	w.out.Text = append(w.out.Text, ' ')
}
