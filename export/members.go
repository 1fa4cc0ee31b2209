package export

import (
	"io"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// writeMembers writes a triple for every node that names its block.
func writeMembers(tx *tables.Tx, level *tables.Level, w io.Writer) {
	j, graph := tx.Job(), tx.Manifest().Graph
	stage := j.Meter.Begin("writing members", "nodes", int64(graph.Terms.Count()))
	names := level.NameRuns()
	defer names.Close()
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	out := j.Output(w)
	defer out.Close()
	blocks := names.Cursor()
	for node := uint64(0); node < graph.Terms.Count() && !j.Failed(); node++ {
		if name := blocks.At(node); !name.IsZero() {
			out.Text = append(AppendBlock(out.Text, name), " "+summary.MemberPredicate+" "...)
			addNode(out, terms.Key(node))
			out.Add(LineEnd)
		}
		if node%4096 == 0 {
			stage.Done.Store(int64(node))
		}
	}
}

// addNode adds the term that a dictionary key stands for.
func addNode(out *job.Output, key []byte) {
	rest, tag := dictionary.SplitTerm(key)
	out.AddBytes(rest)
	out.AddBytes(tag)
}
