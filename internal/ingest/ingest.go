// Package ingest turns a dump into a graph's dictionary and tables.
//
// If all terms fitted in memory, one hash table could number them as they come.
// They need not, so each worker numbers the terms of a batch of its own, and
// writes the batch's triples under those numbers and its terms as a sorted run
// (batch.go). Merging the runs gives every distinct term its id and the dictionary
// its pages (terms.go). The triples are then renumbered a batch at a time and
// sorted into the two edge tables (edges.go).
package ingest

import (
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/ingest/input"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/memory"
	"github.com/rdfsum/rdfsum/internal/prefix"
	"github.com/rdfsum/rdfsum/internal/tables"
)

// Counts are the numbers of statements in the input, with the first few that had problems.
type Counts struct {
	Read, Repaired, Skipped     int64
	FirstRepaired, FirstSkipped []string
	PassedOver                  int64 // files
}

// Add adds other counts.
func (c *Counts) Add(other Counts) {
	*c = Counts{
		c.Read + other.Read, c.Repaired + other.Repaired, c.Skipped + other.Skipped,
		slices.Concat(c.FirstRepaired, other.FirstRepaired), slices.Concat(c.FirstSkipped, other.FirstSkipped), c.PassedOver + other.PassedOver,
	}
}

func countsOf(reader *input.Reader, read int64) Counts {
	repaired, skipped := &reader.Problems.Repaired, &reader.Problems.Skipped
	return Counts{read, repaired.Count, skipped.Count, repaired.Lines(), skipped.Lines(), reader.PassedOver}
}

// Load reads the inputs into new files of the transaction.
func Load(tx *tables.Tx, paths []string, options input.Options) (tables.Graph, Counts, error) {
	j := tx.Job()
	terms := extsort.NewTexts(j, 0, j.Threads)
	defer terms.Close()
	batches, prefixes, counts := readInputs(j, paths, terms, options)
	if j.Failed() {
		return tables.Graph{}, counts, j.Err()
	}
	graph, ids := numberTerms(tx, terms, batches)
	defer ids.Close()
	graph.Prefixes = prefixes
	terms.Close()
	writeEdges(tx, &graph, batches, ids)
	return graph, counts, j.Err()
}

// readInputs parses the inputs into batches, whose terms it adds to the sorter.
func readInputs(j *job.Job, paths []string, terms *extsort.Texts, options input.Options) (*batches, []prefix.Binding, Counts) {
	reader, err := input.Open(j, paths, options)
	if j.Fail(err); err != nil {
		return nil, nil, Counts{}
	}
	batches, read := readBatches(j, reader, terms, options.LongestTerm, j.Memory)
	reader.Close()
	j.Fail(reader.CheckFiles())
	if read*memory.KiB > max(int64(j.Memory), memory.MiB) { // what follows may need the whole budget
		// A decoder's window lies on the Go heap, and its pool takes two collections to let go.
		runtime.GC()
		debug.FreeOSMemory()
	}
	return batches, reader.Prefixes, countsOf(reader, read)
}
