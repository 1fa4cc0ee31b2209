package rdfsum

import (
	"context"
	"fmt"
	"io"

	"github.com/rdfsum/rdfsum/export"
	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/internal/engine"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary/drift"
	"github.com/rdfsum/rdfsum/tables"
)

// DiffOptions say how Diff reads and writes. The zero value has the defaults.
type DiffOptions struct {
	// JSON asks for one JSON object in place of text for people.
	JSON bool
	// Prefixes are namespaces, by name, that shorten IRIs in the text, beside the well-known ones.
	Prefixes map[string]string
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
}

// DiffCounts are the numbers of classes, or of patterns, that differ.
type DiffCounts struct {
	Added   int64 `json:"added"`
	Removed int64 `json:"removed"`
	Changed int64 `json:"changed"` // in size
}

// A DiffReport counts what Diff wrote.
type DiffReport struct {
	Classes       DiffCounts `json:"classes"`
	Patterns      DiffCounts `json:"patterns"`
	BlocksAdded   int64      `json:"blocks_added"`
	BlocksRemoved int64      `json:"blocks_removed"`
	// PatternSizesExact is false for summaries at level 0 or with Backward, where those sizes are upper bounds.
	PatternSizesExact bool `json:"pattern_sizes_exact"`

	// The size of the new summary's graph.
	Triples int64 `json:"triples"`
	Nodes   int64 `json:"nodes"`

	// The I/O on the summaries, scratch files and output.
	BytesRead    int64 `json:"bytes_read"`
	BytesWritten int64 `json:"bytes_written"`
}

// Diff writes the classes and the (class, predicate, target) patterns that were
// added, removed or changed in size between two summaries. A class's size is its
// number of nodes, and a pattern's the number of those that have such an edge.
//
// The files may be compressed, and one path may be "-". Diff writes nothing unless
// both are whole summaries, made with the same model and level. Scratch files go
// to Config.TempDir or else the system's temporary folder.
func Diff(ctx context.Context, w io.Writer, oldPath, newPath string, options DiffOptions, config Config) (DiffReport, error) {
	resources, err := config.engine().WithDefaults()
	if err != nil {
		return DiffReport{}, err
	}
	if oldPath == input.StandardInput && newPath == input.StandardInput {
		return DiffReport{}, fmt.Errorf("%w: standard input can be read only once; give - once", ErrOption)
	}
	prefixes, err := prefixTable(options.Prefixes, tables.Graph{})
	if err != nil {
		return DiffReport{}, err
	}
	reading, err := InputOptions{Stdin: options.Stdin}.reading(resources)
	if err != nil {
		return DiffReport{}, err
	}

	var report DiffReport
	err = engine.RunWithoutStore(ctx, resources, func(j *job.Job) {
		c, err := drift.Compare(j, oldPath, newPath, reading)
		if j.Fail(err); err != nil {
			return
		}
		defer c.Free()
		if options.JSON {
			export.DriftJSON(j, w, c)
		} else {
			export.DriftText(j, w, c, prefixes)
		}
		report = DiffReport{
			Classes: DiffCounts(c.Classes.Counts), Patterns: DiffCounts(c.Patterns.Counts), BlocksAdded: c.Blocks.Added, BlocksRemoved: c.Blocks.Removed,
			PatternSizesExact: c.Exact, Triples: c.Triples, Nodes: c.Nodes,
			BytesRead: j.Meter.BytesRead.Load(), BytesWritten: j.Meter.BytesWritten.Load(),
		}
	})
	return report, err
}
