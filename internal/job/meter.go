package job

import "sync/atomic"

// A Meter counts the I/O of jobs and follows their progress. It is safe for concurrent use.
type Meter struct {
	BytesRead, BytesWritten atomic.Int64
	// These show bugs: bytes taken beyond a budget, bytes not given back after success,
	// and the last panic, which another failure of its job may have hidden.
	MemoryOverdrawn, MemoryUnreturned atomic.Int64
	Panic                             atomic.Pointer[error]

	stage atomic.Pointer[Stage]
}

// A Stage is a step of a job as the user sees it.
type Stage struct {
	Name  string
	Unit  string
	Total int64 // 0 when unknown
	Done  atomic.Int64
}

// Begin makes a new stage the current one.
func (m *Meter) Begin(name, unit string, total int64) *Stage {
	stage := &Stage{Name: name, Unit: unit, Total: total}
	m.stage.Store(stage)
	return stage
}

// Stage returns the current stage, or nil before the first.
func (m *Meter) Stage() *Stage { return m.stage.Load() }
