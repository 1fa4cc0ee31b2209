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
	"io"
	"runtime"
	"runtime/debug"

	"github.com/rdfsum/rdfsum/internal/extsort"
	"github.com/rdfsum/rdfsum/internal/ingest/input"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/memory"
	"github.com/rdfsum/rdfsum/internal/tables"
)

// Options say how a dump is read.
type Options struct {
	Stdin            io.Reader
	SharedBlankNodes bool
	LongestTerm      int
	// BudgetFor returns the user's budget that would give a job that much memory.
	BudgetFor func(jobMemory int64) int64
}

// Counts are the numbers of statements in the input.
type Counts struct {
	Read int64
}

// A decompressor may take this share of the job's memory: enough for a window of a quarter of the budget.
const decoderNumerator, decoderDenominator = 3, 10

// Add adds other counts.
func (c *Counts) Add(other Counts) { c.Read += other.Read }

// Load reads the inputs into new files of the transaction.
func Load(tx *tables.Tx, paths []string, options Options) (tables.Graph, Counts, error) {
	j := tx.Job()
	terms := extsort.NewTexts(j, 0, j.Threads)
	defer terms.Close()
	batches, counts := readInputs(j, paths, terms, options)
	if j.Failed() {
		return tables.Graph{}, counts, j.Err()
	}
	graph, ids := numberTerms(tx, terms, batches)
	defer ids.Close()
	terms.Close()
	writeEdges(tx, &graph, batches, ids)
	return graph, counts, j.Err()
}

// readInputs parses the inputs into batches, whose terms it adds to the sorter.
func readInputs(j *job.Job, paths []string, terms *extsort.Texts, options Options) (*batches, Counts) {
	reader := openInputs(j, paths, options)
	if reader == nil {
		return nil, Counts{}
	}
	batches, counts := readBatches(j, reader, terms, options.LongestTerm, j.Memory)
	reader.Close()
	if counts.Read*memory.KiB > max(int64(j.Memory), memory.MiB) { // what follows may need the whole budget
		// A decoder's window lies on the Go heap, and its pool takes two collections to let go.
		runtime.GC()
		debug.FreeOSMemory()
	}
	return batches, counts
}

// openInputs returns nil if it fails the job.
func openInputs(j *job.Job, paths []string, options Options) *input.Reader {
	reader, err := input.Open(j.Meter, paths, input.Options{
		Stdin:            options.Stdin,
		SharedBlankNodes: options.SharedBlankNodes,
		LongestTerm:      options.LongestTerm,
		DecoderMemory:    max(j.Memory/decoderDenominator*decoderNumerator, memory.MiB),
		MemoryFor: func(needed int64) int64 {
			return options.BudgetFor((needed/decoderNumerator + 1) * decoderDenominator)
		},
	})
	j.Fail(err)
	return reader
}
