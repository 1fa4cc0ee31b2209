package export

import (
	"io"

	"github.com/rdfsum/rdfsum/dictionary"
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
	out := newOutput(j, w)
	defer out.close()
	for node, words := range kbisim.EachNode(names, graph.Terms.Count()) {
		if name := (naming.Name{High: words[0], Low: words[1]}); name != (naming.Name{}) {
			out.text = append(AppendBlock(out.text, name), " "+summary.MemberPredicate+" "...)
			out.addNode(terms.Key(node))
			out.endLine()
		}
		if node%4096 == 0 {
			stage.Done.Store(int64(node))
		}
	}
}

// addNode appends the spelling of a node's key.
func (o *output) addNode(key []byte) {
	rest, tag := dictionary.SplitSpelling(key)
	o.add(rest)
	o.add(tag)
}
