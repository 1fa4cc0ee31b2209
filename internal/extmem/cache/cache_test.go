package cache

import (
	"slices"
	"testing"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func TestCacheGrowsToHoldItsKeysWithinItsBudget(t *testing.T) {
	budget := memory.NewBudget(memory.MiB)
	defer budget.Release()
	c, loads := NewIn[uint64](budget), 0
	for round := range uint64(20) {
		for key := range uint64(5000) {
			if got := c.Get(key, func(key uint64) uint64 { loads++; return 3 * key }); got != 3*key {
				t.Fatalf("round %d: key %d has %d", round, key, got)
			}
		}
	}
	if _, peak := budget.Usage(); loads > 20_000 || peak > memory.MiB {
		t.Errorf("%d loads, %d bytes", loads, peak)
	}
}

func TestRecentDropsOnlyRepeats(t *testing.T) {
	got := NewRecent[[2]uint64](1000, 64).DropRepeats([][2]uint64{{0, 0}, {0, 0}, {0, 1}, {1, 0}, {0, 1}})
	if !slices.Equal(got, [][2]uint64{{0, 0}, {0, 1}, {1, 0}}) {
		t.Errorf("got %v", got)
	}
}
