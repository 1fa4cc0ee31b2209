package main

import (
	"io"
	"time"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

// figures are the keys of every report on a store.
type figures struct {
	rdfsum.Stats
	shell.ProcessFigures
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
	r.ProcessFigures = shell.FiguresSince(started)
	encoder := shell.JSONTo(w)
	if r.diff != nil {
		return encoder.Encode(struct {
			rdfsum.DiffReport
			shell.ProcessFigures
		}{*r.diff, r.ProcessFigures})
	}
	if r.update != nil {
		return encoder.Encode(struct {
			figures
			rdfsum.UpdateReport
		}{r.figures, *r.update})
	}
	return encoder.Encode(r)
}
