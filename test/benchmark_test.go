package test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

const benchmarkEdges = 1_000_000

// benchmarkDump has about as many blocks as nodes from level 1 on, the hardest case.
func benchmarkDump() string {
	r := rand.New(rand.NewPCG(1, 0))
	var text strings.Builder
	for i := range benchmarkEdges {
		text.WriteString(triple{iri(fmt.Sprint(i / 10)), iri(fmt.Sprint("p", r.IntN(50))), iri(fmt.Sprint(r.IntN(benchmarkEdges / 5)))}.String())
	}
	return text.String()
}

func reportPerEdge(b *testing.B) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*benchmarkEdges), "ns/edge")
}

func BenchmarkIngest(b *testing.B) {
	store, dump := newStore(b, ample), benchmarkDump()
	for b.Loop() {
		ingestText(b, store, dump)
	}
	reportPerEdge(b)
}

func BenchmarkLevel(b *testing.B) {
	store := newStore(b, ample)
	ingestText(b, store, benchmarkDump())
	for name, limits := range map[string]budget{"scan": ample, "join": {8 << 20, 2, true}} {
		b.Run(name, func(b *testing.B) {
			setBudget(store, limits)
			_, err := store.Partition(b.Context(), rdfsum.Model{}, 1)
			check(b, err)
			for b.Loop() {
				check(b, engineOf(store).Run(b.Context(), func(tx *tables.Tx) error {
					kept := tx.Manifest().Partitions[0]
					kept.Levels = kept.Levels[:2]
					check(b, tx.Keep(kept))
					_, _, err := kbisim.BuildBisim(tx, kept.Options, 2, nil)
					return err
				}))
			}
			reportPerEdge(b)
		})
	}
}

func BenchmarkWriteSummary(b *testing.B) {
	store := newStore(b, ample)
	ingestText(b, store, benchmarkDump())
	summaryOf(b, store, rdfsum.SummaryOptions{K: 2})
	for b.Loop() {
		_, err := store.Summarize(b.Context(), io.Discard, rdfsum.SummaryOptions{K: 2})
		check(b, err)
	}
	reportPerEdge(b)
}
