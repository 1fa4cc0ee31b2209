package kbisim

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/tables"
)

// labelNodes builds level 0. It signs as any level does, with a node's kind for
// its label and its classes for its pairs.
func labelNodes(g *graph, stage string) tables.Level {
	s := newSignatures(g, g.job.Threads, g.job.Memory/2, stage)
	s.sign(g.tx.Kinds(g.stored), func() (spelling, pairSource, func()) {
		code := newLabelCode(g, g.job.Memory/4/g.job.Threads)
		if len(g.roles.typing) == 0 {
			return code, func(uint64, uint64) []*rows.Stream { return nil }, code.free
		}
		return code, scanSource(newEdgeScan(g.edges[outgoing].Cursor(), g.roles.appendClasses)), code.free
	})
	return s.number(g.tx)
}

// appendClasses appends (node, class) for each triple that gives a class.
func (r *Roles) appendClasses(pairs, edges []uint64) []uint64 {
	for i := 0; i+2 < len(edges); i += 3 {
		if r.Of(edges[i+1], edges[i+2]) == Class {
			pairs = append(pairs, edges[i], edges[i+2])
		}
	}
	return pairs
}

// A labelCode spells the signatures of level 0, for one goroutine.
type labelCode struct {
	labeled bool
	terms   *dictionary.Cursor
	// classes caches, by id modulo its length, a class's id plus one and the two words of its hash.
	classes memory.Buffer[uint64]
}

func newLabelCode(g *graph, bytes int) *labelCode {
	cached := min(g.nodes, uint64(bytes/24)) + 1
	terms := dictionary.NewCursor(g.tx, g.stored.Terms)
	terms.SkipLongTexts = true // of a literal, only the datatype is needed
	return &labelCode{g.options.Labeled, terms, memory.Allocate[uint64](3 * int(cached))}
}

func (*labelCode) pairWords() int { return 1 }

func (c *labelCode) head(kind uint64) naming.Name {
	switch {
	case !c.labeled:
		return naming.Unlabeled
	case kind == tables.KindTriple:
		return naming.Triple
	case tables.IsLiteral(kind):
		return naming.Of(tables.Datatype(c.terms, kind))
	}
	return naming.Resource
}

func (c *labelCode) addPairs(to *Signer, classes []uint64) {
	for _, class := range classes {
		cached := c.classes.Items[class%uint64(len(c.classes.Items)/3)*3:]
		if cached[0] != class+1 {
			hash := naming.Of(c.terms.Key(class))
			cached[0], cached[1], cached[2] = class+1, hash.High, hash.Low
		}
		to.Add(naming.Name{}, naming.Name{High: cached[1], Low: cached[2]})
	}
}

func (c *labelCode) free() {
	c.terms.Close()
	c.classes.Free()
}
