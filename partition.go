package rdfsum

import (
	"context"
	"fmt"

	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// Values of k.
const (
	// MaxK is the highest level.
	MaxK = kbisim.MaxLevel
	// FullK asks for the first level that the next does not split.
	FullK = kbisim.Full
)

// A PartitionReport describes the levels up to K.
type PartitionReport struct {
	K int `json:"k"` // never FullK
	// StableAt is the first level that the next does not split, if that is known to be K or lower.
	StableAt *int `json:"stable_at"`
	// Levels run from 0 to K.
	Levels []LevelReport `json:"levels"`
}

// A LevelReport describes one level and what it cost.
type LevelReport struct {
	Level        int     `json:"level"`
	Blocks       int64   `json:"blocks"`
	MaxSignature int64   `json:"max_signature"` // the most pairs in a signature; at level 0, classes in a label
	Reused       bool    `json:"reused"`        // the store had it already
	External     bool    `json:"external"`      // it was built by sorting the edges
	Seconds      float64 `json:"seconds"`
	BytesRead    int64   `json:"bytes_read"`
	BytesWritten int64   `json:"bytes_written"`
}

// Partition computes and keeps the levels up to k that the store lacks.
func (s *Store) Partition(ctx context.Context, model Model, k int) (PartitionReport, error) {
	var report PartitionReport
	err := s.runOnGraph(ctx, func(tx *tables.Tx) (err error) {
		_, report, err = s.partition(tx, model, nil, k)
		return err
	})
	return report, err
}

func (s *Store) partition(tx *tables.Tx, model Model, prefixes map[string]string, k int) (tables.Partition, PartitionReport, error) {
	options, err := s.resolve(tx, model, prefixes)
	if err != nil {
		return tables.Partition{}, PartitionReport{}, err
	}
	if k != FullK && (k < 0 || k > MaxK) {
		return tables.Partition{}, PartitionReport{}, fmt.Errorf("%w: --k must be from 0 to %d, or full", ErrOption, MaxK)
	}
	levels, costs, err := kbisim.BuildBisim(tx, options, k)
	if err != nil {
		return levels, PartitionReport{}, err
	}

	report := PartitionReport{K: k}
	if stableAt, stable := levels.StableAt(); k == FullK {
		report.K, report.StableAt = stableAt, &stableAt
	} else if stable && stableAt <= k {
		report.StableAt = &stableAt
	}
	for number, level := range levels.Levels[:report.K+1] {
		cost, computed := costs[number]
		report.Levels = append(report.Levels, LevelReport{
			Level: number, Blocks: int64(level.Blocks), MaxSignature: int64(level.MaxSignature),
			Reused: !computed, External: cost.External,
			Seconds: cost.Time.Seconds(), BytesRead: cost.BytesRead, BytesWritten: cost.BytesWritten,
		})
	}
	return levels, report, nil
}
