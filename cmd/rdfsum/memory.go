package main

import (
	"math"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/memory"
)

var sizeSyntax = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+)?) ?(?:([kmgt])i?)?b?$`)

// parseMemory takes every unit as a power of 1024, which is how memory is sold.
func parseMemory(text string) (int64, error) {
	match := sizeSyntax.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return 0, usageErrorf("--memory: %q is not a size; write it like 512MiB or 2G", text)
	}
	bytes, _ := strconv.ParseFloat(match[1], 64) // too many digits give infinity
	if unit := match[2]; unit != "" {
		bytes = math.Ldexp(bytes, 10*(1+strings.Index("kmgt", unit)))
	}
	switch {
	case bytes < rdfsum.MinMemory:
		return 0, usageErrorf("--memory: %s is too little; give at least %dMiB", text, rdfsum.MinMemory/memory.MiB)
	case bytes > min(math.MaxInt, 1<<50):
		return 0, usageErrorf("--memory: %s is more than can be addressed; give what the machine can spare", text)
	}
	return int64(bytes), nil
}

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
