// Package dumps generates N-Triples dumps for benchmarks. A shape, a number of
// triples and a seed fix the bytes, so published figures can be reproduced.
package dumps

import (
	"fmt"
	"io"
	"math/rand/v2"
)

// A Shape is a kind of graph that strains one part of a summarizer.
type Shape string

// The shapes.
const (
	Catalog      Shape = "catalog"      // regular: few blocks
	Encyclopedia Shape = "encyclopedia" // heterogeneous: many blocks
	Links        Shape = "links"        // one predicate, power-law degrees: long signatures
	Hub          Shape = "hub"          // one node whose signature grows with the graph
)

// DefaultSeed is the seed of the published figures.
const DefaultSeed = 1

const (
	rdfType   = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
	rdfsLabel = "<http://www.w3.org/2000/01/rdf-schema#label>"
)

// A generator is the state that every shape draws from and writes to. The
// order of its random draws is part of the output: to add, drop or move one
// changes every dump.
type generator struct {
	output
	random    *rand.Rand
	words     []string
	wordRanks skew
}

// Write streams a dump of the given number of lines, a few of which may repeat.
func Write(w io.Writer, shape Shape, triples int, seed uint64) error {
	if triples < 0 {
		return fmt.Errorf("cannot write %d triples; the number must be 0 or more", triples)
	}
	g := &generator{output: newOutput(w, triples), random: rand.New(rand.NewPCG(seed, 7))}
	g.inventWords()
	switch shape {
	case Catalog:
		newCatalog(g, triples).write()
	case Encyclopedia:
		newEncyclopedia(g, triples).write()
	case Links:
		writeLinks(g, triples)
	case Hub:
		writeHub(g, triples)
	default:
		return fmt.Errorf("no shape is called %q; choose %s, %s, %s or %s", shape, Catalog, Encyclopedia, Links, Hub)
	}
	g.flush()
	return g.err
}
