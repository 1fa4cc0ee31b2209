package extsort

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/jobtest"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

func sortRandomRows[R rows.Row](t *testing.T, r *rand.Rand) {
	config := Config[R]{Workers: 1 + r.IntN(4), Distinct: r.IntN(2) == 0}
	for field := range rows.Words(&config.Max) {
		rows.Words(&config.Max)[field] = []uint64{0, 3, 1000, 1 << 33, 1 << 45, AnyValue}[r.IntN(6)]
	}
	j := jobtest.New(t, 1<<(10+r.IntN(14)), 1+r.IntN(3))
	sorter := New(j, j.Budget.Rest(), config)
	defer sorter.Close()
	want := make([]R, r.IntN(min(j.Memory, 30_000)))
	for i := range want {
		for field, bound := range rows.Words(&config.Max) {
			rows.Words(&want[i])[field] = min(r.Uint64()>>r.IntN(64), bound)
		}
		sorter.Input(r.IntN(config.Workers)).Add(want[i])
	}
	if slices.SortFunc(want, func(a, b R) int { return slices.Compare(rows.Words(&a), rows.Words(&b)) }); config.Distinct {
		want = slices.Compact(want)
	}
	if !slices.Equal(slices.Collect(sorter.Sorted().Rows), want) {
		t.Errorf("%+v in %d bytes: rows differ", config, j.Memory)
	}
	if _, peak := j.Budget.Usage(); j.Memory >= memory.MiB && peak > j.Memory {
		t.Errorf("%+v took %d of %d bytes", config, peak, j.Memory)
	}
}

func TestRowsComeOutSortedInAnyBudget(t *testing.T) {
	widths := []func(*testing.T, *rand.Rand){
		sortRandomRows[uint64], sortRandomRows[[2]uint64], sortRandomRows[[3]uint64], sortRandomRows[[4]uint64], sortRandomRows[[5]uint64],
	}
	for seed := range 80 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { widths[seed%len(widths)](t, rand.New(rand.NewPCG(uint64(seed), 0))) })
	}
}

func TestSmallBudgetTakesSeveralPasses(t *testing.T) {
	written := func(bytes int) int64 {
		j, r := jobtest.New(t, bytes, 2), rand.New(rand.NewPCG(1, 0))
		sorter := New(j, j.Budget.Rest(), Config[uint64]{Max: AnyValue})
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

func TestRowBeyondItsMaximumIsABug(t *testing.T) {
	j := jobtest.MayFail(t, 0, 1)
	sorter := New(j, j.Budget.Rest(), Config[[2]uint64]{Max: [2]uint64{1, 3}})
	sorter.Add([2]uint64{0, 4})
	sorter.Sorted()
	if err := j.Close(); !errors.Is(err, job.ErrInternal) {
		t.Errorf("got %v", err)
	}
}

func TestSumsAddUpInAnyBudget(t *testing.T) {
	for _, bytes := range []int{memory.KiB, 64 * memory.KiB, 8 * memory.MiB} {
		j, r, want := jobtest.New(t, bytes, 2), rand.New(rand.NewPCG(1, 0)), map[[2]uint64]uint64{}
		sums := NewSums(j, j.Budget.Rest(), 2, Sum[[2]uint64]{Key: [2]uint64{50, 50}, Count: 1 << 20})
		for range 20_000 {
			key, count := [2]uint64{r.Uint64N(50), r.Uint64N(50)}, 1+r.Uint64N(9)
			sums.Input(r.IntN(2)).Add(key, count, 0)
			want[key] += count
		}
		got := map[[2]uint64]uint64{}
		for sum := range sums.Sorted().Rows {
			got[sum.Key] = sum.Count
		}
		if sums.Close(); !maps.Equal(got, want) {
			t.Errorf("in %d bytes the sums differ", bytes)
		}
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
		j := jobtest.New(t, 1<<(13+r.IntN(11)), 2)
		sorter, want := NewTexts(j, j.Budget.Rest(), 2), make([]string, r.IntN(20_000))
		for i := range want {
			want[i] = randomText(r)
			sorter.Input(r.IntN(2)).Add([]byte(want[i]))
		}
		slices.Sort(want)
		sorted, previous := sorter.Sorted(), ""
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
	j := jobtest.New(t, memory.MiB, 1)
	sorter, list := NewTexts(j, j.Budget.Take(0), 1), intern.NewList(j.Budget.Rest())
	defer sorter.Close()
	defer list.Free()
	for batch := range uint64(5) {
		for number := range uint64(100) {
			list.Append(fmt.Append(nil, batch<<40+number))
		}
		sorter.Input(0).AddList(list, batch<<40)
		list.Reset()
	}
	count := 0
	for sorted := sorter.Sorted(); sorted.Next(); count++ {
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
	r, edges := rand.New(rand.NewPCG(1, 0)), make([][3]uint64, count)
	for i := range edges {
		edges[i] = [3]uint64{r.Uint64N(1 << 22), r.Uint64N(20), r.Uint64N(1 << 22)}
	}
	for name, budget := range map[string]int{"in memory": 256 * memory.MiB, "spilled": 4 * memory.MiB} {
		b.Run(name, func(b *testing.B) {
			j := jobtest.New(b, budget, 1)
			for b.Loop() {
				sorter := New(j, j.Budget.Rest(), Config[[3]uint64]{Max: [3]uint64{1 << 22, 20, 1 << 22}, Distinct: true})
				sorter.Input(0).AddBatch(edges)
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
	j := jobtest.New(b, 32*memory.MiB, 1)
	for b.Loop() {
		sorter := NewTexts(j, j.Budget.Rest(), 1)
		for _, text := range texts {
			sorter.Input(0).Add(text)
		}
		for sorted := sorter.Sorted(); sorted.Next(); { //nolint:revive // reading is what is measured
		}
		sorter.Close()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(texts)), "ns/text")
}
