package rdfsum

import (
	"sync"
	"time"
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
func (s *Store) watchProgress() (stop func()) {
	if s.config.Progress == nil {
		return func() {}
	}
	earlier, stopped := s.meter.Stage(), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticker := time.NewTicker(progressInterval)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				if stage := s.meter.Stage(); stage != earlier {
					s.config.Progress(Progress{stage.Name, stage.Unit, stage.Done.Load(), stage.Total})
				}
			}
		}
	})
	return func() {
		close(stopped)
		watcher.Wait()
	}
}
