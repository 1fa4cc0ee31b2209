package driver

import (
	"context"
	"fmt"
	"time"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/beam/internal/jobs"
	"github.com/rdfsum/rdfsum/internal/shell"
)

// partition computes levels up to k, or up to the first that splits nothing.
func (r *run) partition(ctx context.Context) (summary jobs.Summary, err error) {
	summary.Graph, summary.K = r.state.Graph, r.K
	for number := 0; number <= r.K || r.K == rdfsum.FullK; number++ {
		if number > rdfsum.MaxK+1 {
			return summary, fmt.Errorf("--k full: level %d still splits; ask for a number up to that", rdfsum.MaxK)
		}
		if err := r.addLevel(ctx, number); err != nil {
			return summary, err
		}
		summary.Level = r.state.Levels[number]
		if r.report.StableAt != nil || number == 0 || summary.Level.Blocks != r.state.Levels[number-1].Blocks {
			continue
		}
		r.report.StableAt = new(number - 1)
		if r.K == rdfsum.FullK {
			summary.K, summary.Level, r.report.Levels = number-1, r.state.Levels[number-1], r.report.Levels[:number]
			break
		}
		// The blocks are final, but a name depends on its level. If the quotient is too large, further jobs must find them.
		if number < r.K && summary.Level.Blocks <= r.QuotientLimit {
			started := time.Now()
			renaming, cost, err := r.cluster.Rename(ctx, summary.Graph, summary.Level, r.K-number, r.QuotientLimit)
			if err != nil {
				return summary, err
			}
			r.finished(fmt.Sprintf("level %d splits nothing; took its quotient", number), cost, started)
			summary.Renaming = renaming
			if renaming != nil {
				break
			}
		}
	}
	r.report.K, r.report.Blocks = summary.K, summary.Level.Blocks
	return summary, nil
}

// addLevel reports a level, which it computes unless the work folder has it.
func (r *run) addLevel(ctx context.Context, number int) error {
	report := LevelReport{LevelReport: rdfsum.LevelReport{Level: number, Reused: number < len(r.state.Levels)}}
	if !report.Reused {
		started := time.Now()
		level, cost, err := r.cluster.Level(ctx, r.state.Graph, r.state.Levels)
		if err != nil {
			return fmt.Errorf("level %d: %w", number, err)
		}
		r.state.Levels = append(r.state.Levels, level)
		if err := r.cluster.Folder.Commit(ctx, r.state); err != nil {
			return err
		}
		r.finished(fmt.Sprintf("level %d has %s", number, shell.Count(level.Blocks, "block")), cost, started)
		report.External, report.Seconds = true, time.Since(started).Seconds()
		report.BytesRead, report.BytesWritten, report.ShuffleBytes = cost.BytesRead, cost.BytesWritten, cost.ShuffleBytes
	}
	report.Blocks, report.MaxSignature = r.state.Levels[number].Blocks, r.state.Levels[number].MaxSignature
	r.report.Levels = append(r.report.Levels, report)
	return nil
}
