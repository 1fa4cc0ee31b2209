package main

import (
	"encoding/json"
	"io"
	"time"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/memory"
)

// figures are the keys of every report on a store.
type figures struct {
	rdfsum.Stats
	cost
}

type cost struct {
	Seconds         float64 `json:"seconds"`
	PeakMemoryBytes int64   `json:"peak_memory_bytes"`
}

// A report is what --report writes. A nil part adds no keys.
type report struct {
	figures
	*rdfsum.InputReport
	*rdfsum.PartitionReport
	SummaryEdges *int64 `json:"summary_edges,omitempty"`
	Classes      *int64 `json:"classes,omitempty"`
	Predicates   *int64 `json:"predicates,omitempty"`

	// update takes the place of the other parts, whose keys it would clash with.
	update *rdfsum.UpdateReport
	// diff takes the place of the store's figures too.
	diff *rdfsum.DiffReport
}

func (r report) write(w io.Writer, started time.Time) error {
	r.Seconds, r.PeakMemoryBytes = time.Since(started).Seconds(), memory.PeakResident()
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if r.diff != nil {
		return encoder.Encode(struct {
			rdfsum.DiffReport
			cost
		}{*r.diff, r.cost})
	}
	if r.update != nil {
		return encoder.Encode(struct {
			figures
			rdfsum.UpdateReport
		}{r.figures, *r.update})
	}
	return encoder.Encode(r)
}
