package main

import (
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/rdfsum/rdfsum/internal/memory"
)

func TestMemoryUnitsArePowersOf1024(t *testing.T) {
	for text, want := range map[string]int64{
		"64M": 64 << 20, "64MB": 64 << 20, "512MiB": 512 << 20, "2G": 2 << 30, "2gb": 2 << 30,
		"1.5 GiB": 3 << 29, "65536k": 64 << 20, "67108864": 64 << 20, "1Ti": 1 << 40,
	} {
		if got, err := parseMemory(text); got != want || err != nil {
			t.Errorf("%s: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestUnusableMemorySizesAreRefused(t *testing.T) {
	for _, text := range []string{"0", "512", "63MiB", "-2G", "G", "2X", "2iB", "1e9", "NaN", "99999999999T"} {
		if got, err := parseMemory(text); err == nil {
			t.Errorf("%s: got %d", text, got)
		}
	}
}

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
