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

// Load reads the inputs into new files of the transaction.
func Load(tx *tables.Tx, paths []string, options Options) (tables.Graph, Counts, error) {
	j := tx.Job()
	decoderMemory := j.Memory / decoderDenominator * decoderNumerator
	reader, err := input.Open(j.Meter, paths, input.Options{
		Stdin:            options.Stdin,
		SharedBlankNodes: options.SharedBlankNodes,
		LongestTerm:      options.LongestTerm,
		DecoderMemory:    max(decoderMemory, memory.MiB),
		MemoryFor: func(needed int64) int64 {
			return options.BudgetFor((needed/decoderNumerator + 1) * decoderDenominator)
		},
	})
	if err != nil {
		return tables.Graph{}, Counts{}, err
	}
	terms := extsort.NewTexts(j, 0, j.Threads)
	defer terms.Close()

	batches, counts := readBatches(j, reader, terms, options.LongestTerm, j.Memory)
	reader.Close()
	if j.Failed() {
		return tables.Graph{}, counts, j.Err()
	}
	if counts.Read*int64(memory.KiB) > int64(j.Memory) { // what follows may need the whole budget
		// A decoder's window lies on the Go heap, and its pool takes two collections to let go.
		runtime.GC()
		debug.FreeOSMemory()
	}

	graph, ids := numberTerms(tx, terms, batches)
	defer ids.Close()
	terms.Close()
	writeEdges(tx, &graph, batches, ids)
	return graph, counts, j.Err()
}
