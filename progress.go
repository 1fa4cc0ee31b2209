package rdfsum

import (
	"sync"
	"time"

	"github.com/rdfsum/rdfsum/internal/job"
)

// Progress tells how far an operation has come in its current stage.
type Progress struct {
	Stage string // such as "reading" or "level 3"
	Unit  string // of Done and Total, such as "bytes" or "nodes"; empty if the stage counts nothing
	Done  int64
	Total int64 // 0 when unknown
}

const progressInterval = 200 * time.Millisecond

// watchProgress calls Config.Progress until the returned function is called.
func (c Config) watchProgress(meter *job.Meter) (stop func()) {
	if c.Progress == nil {
		return func() {}
	}
	earlier, stopped := meter.Stage(), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticker := time.NewTicker(progressInterval)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				if stage := meter.Stage(); stage != earlier {
					c.Progress(Progress{stage.Name, stage.Unit, stage.Done.Load(), stage.Total})
				}
			}
		}
	})
	return func() {
		close(stopped)
		watcher.Wait()
	}
}
