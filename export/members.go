package export

import (
	"io"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// writeMembers writes a triple for every node that names its block.
func writeMembers(tx *tables.Tx, level *kbisim.Level, w io.Writer) {
	j, graph := tx.Job(), tx.Manifest().Graph
	stage := j.Meter.Begin("writing members", "nodes", int64(graph.Terms.Count()))
	names := level.NameRuns(j.Memory)
	defer names.File.Close()
	terms := dictionary.NewCursor(tx, graph.Terms)
	defer terms.Close()
	out := j.Output(w)
	defer out.Close()
	for node, halves := range kbisim.EachNode(names, graph.Terms.Count()) {
		if name := (naming.Name{High: halves[0], Low: halves[1]}); name != (naming.Name{}) {
			out.Text = append(AppendBlock(out.Text, name), " "+summary.MemberPredicate+" "...)
			addNode(out, terms.Key(node))
			out.Add(LineEnd)
		}
		if node%4096 == 0 {
			stage.Done.Store(int64(node))
		}
	}
}

// addNode appends the term that a dictionary key stands for.
func addNode(out *job.Output, key []byte) {
	rest, tag := dictionary.SplitSpelling(key)
	out.AddBytes(rest)
	out.AddBytes(tag)
}
