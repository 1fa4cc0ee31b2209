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

// LoadChanges reads triples that are all tables.Added or all tables.Deleted, into
// a scratch table of (subject, predicate, object, change). Terms that the graph's
// dictionaries lack are added to them, as are the prefixes of added triples.
// Blank nodes keep their labels.
func LoadChanges(tx *tables.Tx, graph *tables.Graph, paths []string, change uint64, options input.Options) (rows.Table, Counts) {
	j := tx.Job()
	terms := extsort.NewTexts(j, 0, j.Threads)
	defer terms.Close()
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
// It calls next for each one's change, and whether that is made.
func resolve(tx *tables.Tx, graph *tables.Graph, terms *extsort.Texts, all *batches, next func() (uint64, bool)) rows.Table {
	j := tx.Job()
	if j.Failed() {
		return rows.Table{}
	}
	total, mostTerms := all.termCounts()
	stage := j.Meter.Begin("looking up terms", "terms", int64(total))
	greatestID := max(graph.Terms.Count(), graph.Predicates.Count()) + uint64(total)
	ids := extsort.NewRows(j, extsort.Config{Memory: j.Memory / 4, Bounds: []uint64{all.firstTag(len(all.list)), greatestID}})
	defer ids.Close()

	predicates, nodes := newExtension(tx, graph.Predicates), newExtension(tx, graph.Terms)
	defer predicates.known.Close()
	defer nodes.known.Close()
	assignIDs(terms.Sorted(j.Memory/2), ids, stage, predicates.idOf, nodes.idOf)
	terms.Close()
	graph.Predicates, graph.Terms = predicates.finish(), nodes.finish()

	changes := rows.NewWriter(j.Scratch(), 4)
	queue, idOf := &batchQueue{batches: all.list, ids: ids.Sorted()}, memory.Allocate[uint64](mostTerms)
	defer idOf.Free()
	defer all.closeFiles()
	for triples, ok := queue.take(idOf.Items); ok; triples, ok = queue.take(idOf.Items) {
		for triple := range triples.Cursor().Rows {
			if change, made := next(); made {
				changes.Add(idOf.Items[triple[0]], idOf.Items[triple[1]], idOf.Items[triple[2]], change)
			}
		}
	}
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
	added := e.added.Finish()
	if len(added) == 0 {
		return e.segments
	}
	return dictionary.Compact(e.tx, slices.Concat(e.segments, added))
}
