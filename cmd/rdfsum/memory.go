package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// garbageAllowance is the dead part of the Go heap that the budget has room for.
const garbageAllowance = 4 * memory.MiB

// keepGarbageSmall lets the heap grow by a fixed amount between collections. The
// usual fixed share would allow as much garbage as a decoder's window is large,
// and a memory limit would have to know that size in advance.
func keepGarbageSmall() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * garbageAllowance / max(live[0].Value.Uint64(), garbageAllowance)
	debug.SetGCPercent(max(int(percent), 1))
	// Nothing refers to the new object, so this runs again after the next collection.
	runtime.AddCleanup(new(*byte), func(struct{}) { keepGarbageSmall() }, struct{}{})
}
