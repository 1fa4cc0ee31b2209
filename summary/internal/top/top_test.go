package top

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListKeepsTheLeast(t *testing.T) {
	items := rand.New(rand.NewPCG(1, 2)).Perm(100)
	for _, limit := range []int{0, 1, 7, 100, 150} {
		list := New(limit, cmp.Compare[int])
		for _, item := range items {
			list.Add(item)
		}
		if got, want := list.Sorted(), slices.Sorted(slices.Values(items))[:min(limit, 100)]; !slices.Equal(got, want) {
			t.Errorf("limit %d: got %v, want %v", limit, got, want)
		}
	}
}
