package engine

import (
	"sync"
	"time"

	"github.com/rdfsum/rdfsum/internal/job"
)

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
					c.Progress(stage)
				}
			}
		}
	})
	return func() {
		close(stopped)
		watcher.Wait()
	}
}
