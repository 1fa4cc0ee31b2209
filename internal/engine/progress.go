package engine

import (
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/rdfsum/rdfsum/internal/job"
)

const progressInterval = 200 * time.Millisecond

// watchProgress calls Config.Progress until the returned function is called.
func (c Config) watchProgress(j *job.Job) (stop func()) {
	if c.Progress == nil {
		return func() {}
	}
	earlier, stopped := j.Meter.Stage(), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer func() {
			// The caller cannot recover on this goroutine.
			if cause := recover(); cause != nil {
				j.Fail(fmt.Errorf("Config.Progress panicked: %v\n%s", cause, debug.Stack()))
			}
		}()
		ticker := time.NewTicker(progressInterval)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				if stage := j.Meter.Stage(); stage != earlier {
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
