package main

import (
	"encoding/json"
	"io"
	"time"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/memory"
)

// A report is what --report writes. A nil part adds no keys.
type report struct {
	rdfsum.Stats
	Seconds         float64 `json:"seconds"`
	PeakMemoryBytes int64   `json:"peak_memory_bytes"`

	*rdfsum.InputReport
	*rdfsum.PartitionReport
	SummaryEdges *int64 `json:"summary_edges,omitempty"`
}

func (r report) write(w io.Writer, started time.Time) error {
	r.Seconds, r.PeakMemoryBytes = time.Since(started).Seconds(), memory.PeakResident()
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}
