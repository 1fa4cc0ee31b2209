package dumps

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func shapes() []Shape { return []Shape{Catalog, Encyclopedia, Links, Hub} }

func generate(t *testing.T, write func(io.Writer, Shape, int, uint64) error, shape Shape, triples int, seed uint64) string {
	t.Helper()
	var dump strings.Builder
	if err := write(&dump, shape, triples, seed); err != nil {
		t.Fatal(err)
	}
	return dump.String()
}

// Published figures were taken on these bytes.
func TestDumpsNeverChange(t *testing.T) {
	for _, pinned := range []struct {
		shape   Shape
		triples int
		seed    uint64
		sha256  string
	}{
		{Catalog, 20000, 1, "3add87a5ed61ecfff9e5d600847d65aa225235a418cf5544a788ab80062ad6f7"},
		{Catalog, 777, 9, "76282366b128301b0067ee4b2fdbceaf5b3c81c2c1a9ed92cfd11564e69fe46b"},
		{Encyclopedia, 20000, 1, "bc1e14196a765c5f0f3a080b48fb500cd66fb650f00f4201536c32ca0c8c5630"},
		{Encyclopedia, 777, 9, "20a0007b8330663fc070a93595f0ad3743e4d76ab87322e48585edd23cb734f6"},
		{Links, 20000, 1, "0b8af57ccdc9caaa7ea6f754d3b98ad1797f7c9d64d826154a5fcd1e397343df"},
		{Links, 777, 9, "c738ec61f11f678105cacfce3c6eda96f112f0baa1ed3b2f34328a06888f87bb"},
		{Hub, 20000, 1, "298fa47a7f4d19bdb6e8aa8af00df409ba1e173e09edbb70030fde1607f15aa4"},
		{Hub, 777, 9, "d7bdfa8d90edec704556152c0e082eea9c6a0b7f88e461382fc63ee53f8af535"},
	} {
		dump := generate(t, Write, pinned.shape, pinned.triples, pinned.seed)
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(dump))); got != pinned.sha256 {
			t.Errorf("%+v: SHA-256 is %s", pinned, got)
		}
	}
}

func TestDumpHasExactlyTheLinesAskedFor(t *testing.T) {
	for _, shape := range shapes() {
		for _, triples := range []int{0, 1, 2, 101, 5000} {
			if got := strings.Count(generate(t, Write, shape, triples, DefaultSeed), " .\n"); got != triples {
				t.Errorf("%s: %d lines, want %d", shape, got, triples)
			}
		}
	}
}

func TestAllocationsDoNotGrowWithTriples(t *testing.T) {
	for _, shape := range shapes() {
		allocations := func(triples int) float64 {
			return testing.AllocsPerRun(1, func() {
				if err := Write(io.Discard, shape, triples, DefaultSeed); err != nil {
					t.Fatal(err)
				}
			})
		}
		if few, many := allocations(1000), allocations(100_000); many > few+50 {
			t.Errorf("%s: %v allocations for 1,000 triples but %v for 100,000", shape, few, many)
		}
	}
}

func TestRankEqualsItsDefinitionAlsoAtTheBoundaries(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 4, 300, wordCount, 73_500_002} {
		s, base := newSkew(n), float64(n+1)
		for range 20_000 {
			boundary := math.Log(float64(1+random.IntN(n))) / s.logBase
			for _, fraction := range []float64{random.Float64(), boundary, math.Nextafter(boundary, 0), math.Nextafter(boundary, 1)} {
				if got, want := s.rank(fraction), min(n, int(math.Pow(base, fraction)))-1; got != want {
					t.Fatalf("n = %d: rank(%v) = %d, want %d", n, fraction, got, want)
				}
			}
		}
	}
}

func TestShufflingKeepsTheLinesAndRepeatsItsOrder(t *testing.T) {
	plain := generate(t, Write, Catalog, 5000, DefaultSeed)
	shuffled := generate(t, WriteShuffled, Catalog, 5000, DefaultSeed)
	if shuffled == plain {
		t.Error("the order did not change")
	}
	if !slices.Equal(slices.Sorted(strings.Lines(plain)), slices.Sorted(strings.Lines(shuffled))) {
		t.Error("the lines changed")
	}
	if shuffled != generate(t, WriteShuffled, Catalog, 5000, DefaultSeed) {
		t.Error("the same seed gave another order")
	}
}

func TestBadArgumentsAreRefusedBeforeAnyOutput(t *testing.T) {
	var dump bytes.Buffer
	if err := Write(&dump, "ring", 10, DefaultSeed); err == nil || !strings.Contains(err.Error(), "catalog") {
		t.Errorf("unknown shape: got %v, want an error that lists the shapes", err)
	}
	if err := Write(&dump, Hub, -1, DefaultSeed); err == nil {
		t.Error("a negative size was accepted")
	}
	if dump.Len() > 0 {
		t.Errorf("wrote %d bytes", dump.Len())
	}
}

type closedPipe struct{ writes int }

func (c *closedPipe) Write([]byte) (int, error) {
	c.writes++
	return 0, io.ErrClosedPipe
}

func TestFirstWriteErrorEndsTheDump(t *testing.T) {
	for _, shape := range shapes() {
		var pipe closedPipe
		if err := Write(&pipe, shape, 100_000, DefaultSeed); !errors.Is(err, io.ErrClosedPipe) || pipe.writes != 1 {
			t.Errorf("%s: got %v after %d writes", shape, err, pipe.writes)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	const triples = 1_000_000
	for _, shape := range shapes() {
		b.Run(string(shape), func(b *testing.B) {
			for b.Loop() {
				if err := Write(io.Discard, shape, triples, DefaultSeed); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*triples), "ns/triple")
		})
	}
}
