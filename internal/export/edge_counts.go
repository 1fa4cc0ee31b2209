package export

import (
	"encoding/binary"

	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/naming"
	"github.com/rdfsum/rdfsum/internal/summary"
)

const rdfNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

// edgeCounts collects a reified statement for each summary edge. A statement is
// named by the hash of its source's name, its predicate's IRI and its target's
// name, and is sorted as that name, the source's, the target's, the predicate's
// rank [8] and the count [8].
type edgeCounts struct {
	sorter *extsort.Texts
	memory int
	record []byte
}

func newEdgeCounts(j *job.Job) *edgeCounts {
	return &edgeCounts{sorter: extsort.NewTexts(j, j.Memory/8, 1), memory: j.Memory / 8}
}

func (c *edgeCounts) add(source naming.Name, rank uint64, iri []byte, target naming.Name, triples uint64) {
	c.record = target.Append(append(source.Append(c.record[:0]), iri...))
	c.record = target.Append(source.Append(naming.Of(c.record).Append(c.record[:0])))
	c.record = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(c.record, rank), triples)
	c.sorter.Lane(0).Add(c.record)
}

func (c *edgeCounts) write(out *output, predicates *summary.Ranking) {
	var iri []byte
	for sorted := c.sorter.Sorted(c.memory); sorted.Next(); {
		record := sorted.Text
		begin := func(property string) {
			out.text = naming.FromBytes(record).AppendHex(append(out.text, "<urn:rdfsum:edge:"...))
			out.addString(property)
		}
		begin("> <" + rdfNamespace + "object> ")
		out.text = appendBlock(out.text, naming.FromBytes(record[2*naming.Size:]))
		out.endLine()
		begin("> <" + rdfNamespace + "predicate> ")
		out.add(predicates.IRI(binary.BigEndian.Uint64(record[3*naming.Size:]), &iri))
		out.endLine()
		begin("> <" + rdfNamespace + "subject> ")
		out.text = appendBlock(out.text, naming.FromBytes(record[naming.Size:]))
		out.endLine()
		begin("> <urn:rdfsum:triples> ")
		out.text = summary.AppendInteger(out.text, binary.BigEndian.Uint64(record[3*naming.Size+8:]))
		out.endLine()
	}
}

func (c *edgeCounts) close() { c.sorter.Close() }
