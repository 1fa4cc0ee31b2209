package extsort

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/job/jobtest"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func TestRowsComeOutSortedInAnyBudget(t *testing.T) {
	for seed := range uint64(80) {
		r := rand.New(rand.NewPCG(seed, 0))
		config := Config{Memory: 1 << (10 + r.IntN(14)), Lanes: 1 + r.IntN(4), Distinct: r.IntN(2) == 0}
		for range 1 + r.IntN(5) {
			config.Bounds = append(config.Bounds, []uint64{0, 3, 1000, 1 << 33, 1 << 45, AnyValue}[r.IntN(6)])
		}
		sorter := NewRows(jobtest.New(t, 0, 1+r.IntN(3)), config)
		want := make([][]uint64, r.IntN(min(config.Memory, 30_000)))
		for i := range want {
			for _, bound := range config.Bounds {
				want[i] = append(want[i], min(r.Uint64()>>r.IntN(64), bound))
			}
			sorter.Lane(r.IntN(config.Lanes)).Add(want[i]...)
		}
		if slices.SortFunc(want, slices.Compare); config.Distinct {
			want = slices.CompactFunc(want, slices.Equal)
		}
		var got []uint64
		for batch := range sorter.Sorted().Batches {
			got = append(got, batch...)
		}
		if sorter.Close(); !slices.Equal(got, slices.Concat(want...)) {
			t.Errorf("seed %d, %+v: rows differ", seed, config)
		}
	}
}

func TestSmallBudgetTakesSeveralPasses(t *testing.T) {
	written := func(bytes int) int64 {
		j, r := jobtest.New(t, 0, 2), rand.New(rand.NewPCG(1, 0))
		sorter := NewRows(j, Config{Memory: bytes, Bounds: []uint64{AnyValue}})
		defer sorter.Close()
		for range 200_000 {
			sorter.Add(r.Uint64())
		}
		sorter.Sorted().Next()
		return j.Meter.BytesWritten.Load() / (8 * 190_000)
	}
	if none, one, several := written(8*memory.MiB), written(memory.MiB), written(128*memory.KiB); none != 0 || one != 1 || several < 3 {
		t.Errorf("the rows were written %d, %d and %d times", none, one, several)
	}
}

func TestRowBeyondItsBoundFailsTheJob(t *testing.T) {
	j := jobtest.MayFail(t, 0, 1)
	sorter := NewRows(j, Config{Bounds: []uint64{1, 3}})
	sorter.Add(0, 4)
	sorter.Sorted()
	if sorter.Close(); j.Close() == nil {
		t.Error("the row was accepted")
	}
}

func randomText(r *rand.Rand) string {
	text := []string{"a", "<http://example.org/", "<http://example.org/a/rather/long/path/", "\x00", "\xff"}[r.IntN(5)]
	for range r.IntN(12) {
		text += []string{"\x00", "a", "b", "seven77"}[r.IntN(4)]
	}
	if r.IntN(1000) == 0 {
		text += strings.Repeat("x", r.IntN(200_000))
	}
	return text
}

func TestTextsComeOutSortedWithTheirSharedLengths(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		budget := 1 << (13 + r.IntN(11))
		sorter, want := NewTexts(jobtest.New(t, 0, 2), budget, 2), make([]string, r.IntN(20_000))
		for i := range want {
			want[i] = randomText(r)
			sorter.Lane(r.IntN(2)).Add([]byte(want[i]))
		}
		slices.Sort(want)
		sorted, previous := sorter.Sorted(budget), ""
		for i, text := range want {
			if !sorted.Next() || string(sorted.Text) != text || sorted.Repeated() != (text == previous) ||
				sorted.Shared != CommonPrefix([]byte(previous), sorted.Text) {
				t.Fatalf("seed %d: text %d is %.80q sharing %d, want %.80q", seed, i, sorted.Text, sorted.Shared, text)
			}
			previous = text
		}
		if sorted.Next() {
			t.Errorf("seed %d: a text too many", seed)
		}
		sorter.Close()
	}
}

func TestTagsFollowTheirTexts(t *testing.T) {
	sorter, list := NewTexts(jobtest.New(t, 0, 1), 0, 1), intern.NewList(memory.MiB)
	defer sorter.Close()
	defer list.Free()
	for batch := range uint64(5) {
		for number := range uint64(100) {
			list.Append(fmt.Append(nil, batch<<40+number))
		}
		sorter.Lane(0).AddList(list, batch<<40)
		list.Reset()
	}
	count := 0
	for sorted := sorter.Sorted(0); sorted.Next(); count++ {
		if !bytes.Equal(sorted.Text, fmt.Append(nil, sorted.Tag)) {
			t.Fatalf("%s has tag %d", sorted.Text, sorted.Tag)
		}
	}
	if count != 500 {
		t.Errorf("got %d texts", count)
	}
}

func BenchmarkRows(b *testing.B) {
	const count = 4_000_000
	r, edges := rand.New(rand.NewPCG(1, 0)), make([]uint64, 3*count)
	bounds := []uint64{1 << 22, 20, 1 << 22}
	for i := range edges {
		edges[i] = r.Uint64N(bounds[i%3])
	}
	for name, budget := range map[string]int{"in memory": 256 * memory.MiB, "spilled": 4 * memory.MiB} {
		b.Run(name, func(b *testing.B) {
			j := jobtest.New(b, 0, 1)
			for b.Loop() {
				sorter := NewRows(j, Config{Memory: budget, Bounds: bounds, Distinct: true})
				sorter.Lane(0).AddBatch(edges)
				for range sorter.Sorted().Batches { // reading is what is measured
				}
				sorter.Close()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/row")
		})
	}
}

func BenchmarkTexts(b *testing.B) {
	r, texts := rand.New(rand.NewPCG(1, 0)), make([][]byte, 1_000_000)
	for i := range texts {
		texts[i] = fmt.Appendf(nil, "<http://example.org/resource/%d/%d>", r.IntN(100), r.Uint32())
	}
	j := jobtest.New(b, 0, 1)
	for b.Loop() {
		sorter := NewTexts(j, 32*memory.MiB, 1)
		for _, text := range texts {
			sorter.Lane(0).Add(text)
		}
		for sorted := sorter.Sorted(32 * memory.MiB); sorted.Next(); { //nolint:revive // reading is what is measured
		}
		sorter.Close()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(texts)), "ns/text")
}
