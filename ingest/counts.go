package ingest

import (
	"slices"

	"github.com/rdfsum/rdfsum/ingest/input"
)

// Counts are the numbers of statements in the input, with the first few that had problems.
type Counts struct {
	Read, Repaired, Skipped     int64
	FirstRepaired, FirstSkipped []string
	PassedOver                  int64 // files
}

// Add adds other counts.
func (c *Counts) Add(other Counts) {
	c.Read += other.Read
	c.Repaired += other.Repaired
	c.Skipped += other.Skipped
	c.PassedOver += other.PassedOver
	c.FirstRepaired = slices.Concat(c.FirstRepaired, other.FirstRepaired)
	c.FirstSkipped = slices.Concat(c.FirstSkipped, other.FirstSkipped)
}

func countsOf(reader *input.Reader, read int64) Counts {
	repaired, skipped := &reader.Problems.Repaired, &reader.Problems.Skipped
	return Counts{
		Read: read, Repaired: repaired.Count, Skipped: skipped.Count,
		FirstRepaired: repaired.Lines(), FirstSkipped: skipped.Lines(), PassedOver: reader.PassedOver,
	}
}
