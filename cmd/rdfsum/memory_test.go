package main

import (
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func TestLargeLiveBufferDoesNotDoubleTheHeapGoal(t *testing.T) {
	keepGarbageSmall()
	window := make([]byte, 128*memory.MiB)
	goal := []metrics.Sample{{Name: "/gc/heap/goal:bytes"}}
	for range 1000 { // the setting follows a collection on another goroutine
		runtime.GC()
		if metrics.Read(goal); goal[0].Value.Uint64() <= uint64(len(window))+3*garbageAllowance {
			runtime.KeepAlive(window)
			return
		}
	}
	t.Errorf("the goal is %d bytes with %d live", goal[0].Value.Uint64(), len(window))
}
