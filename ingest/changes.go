package ingest

import (
	"math/rand/v2"
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/tables"
)

// Changes are triples to add and to delete, as outgoing edges.
type Changes = rows.Table[tables.EdgePatch]

// LoadChanges reads triples that are all tables.Added or all tables.Deleted, into
// a scratch table, in their order. Terms that the graph's
// dictionaries lack are added to them, as are the prefixes of added triples.
// Blank nodes keep their labels.
func LoadChanges(tx *tables.Tx, graph *tables.Graph, paths []string, change uint64, options input.Options) (Changes, Counts) {
	j := tx.Job()
	terms := extsort.NewTexts(j, j.Budget.Take(0), j.Threads)
	options.SharedBlankNodes, options.Salt = true, rand.Uint64()
	all, prefixes, counts := readInputs(j, paths, terms, options)
	if change == tables.Added {
		for _, declared := range prefixes {
			graph.Prefixes = prefix.Keep(graph.Prefixes, declared)
		}
	}
	return resolve(tx, graph, terms, all, func() (uint64, bool) { return change, true }), counts
}

// resolve gives the batches' triples the graph's ids, and keeps their order.
// Next tells of each in turn whether it is added or deleted, and false if it is to be left out.
func resolve(tx *tables.Tx, graph *tables.Graph, terms *extsort.Texts, all *batches, next func() (uint64, bool)) Changes {
	j := tx.Job()
	if j.Failed() {
		return Changes{}
	}
	predicates, nodes := newExtension(tx, graph.Predicates), newExtension(tx, graph.Terms)
	ids := assignIDs(j, "looking up terms", terms, all, max(graph.Terms.Count(), graph.Predicates.Count()), predicates.idOf, nodes.idOf)
	defer ids.Close()
	graph.Predicates, graph.Terms = predicates.finish(), nodes.finish()

	_, largest := all.termCounts()
	queue, changes := &batchQueue{batches: all.list, ids: ids.Sorted()}, rows.NewScratch[tables.EdgePatch](j)
	idOf := memory.Allocate[uint64](j.Budget, largest)
	defer idOf.Free()
	queue.each(idOf.Items, func(triples []tables.Edge) {
		for _, triple := range triples {
			if change, made := next(); made {
				changes.Add(tables.EdgePatch{Edge: triple, Change: change})
			}
		}
	})
	all.closeFiles()
	return changes.Finish()
}

// An extension looks up ascending keys in a dictionary, and adds those that it lacks.
type extension struct {
	tx       *tables.Tx
	segments dictionary.Segments
	known    *dictionary.Cursor
	added    *dictionary.Writer
	shared   int // by the last key added and the last key seen
}

func newExtension(tx *tables.Tx, segments dictionary.Segments) *extension {
	return &extension{tx: tx, segments: segments, known: dictionary.NewCursor(tx, segments), added: dictionary.NewWriter(tx, segments.Count())}
}

func (e *extension) idOf(key []byte, shared int) uint64 {
	e.shared = min(e.shared, shared)
	id, found := e.known.Find(key)
	if !found {
		id, e.shared = e.added.Add(key, e.shared), len(key)
	}
	return id
}

func (e *extension) finish() dictionary.Segments {
	e.known.Close()
	added := e.added.Finish()
	if len(added) == 0 {
		return e.segments
	}
	return dictionary.Compact(e.tx, slices.Concat(e.segments, added))
}
