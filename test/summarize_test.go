package test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

func linesAbout(summary, subjectPrefix string) []string {
	return slices.DeleteFunc(slices.Collect(strings.Lines(summary)), func(line string) bool {
		return !strings.HasPrefix(line, subjectPrefix)
	})
}

func checkOrder(t *testing.T, summary string) {
	t.Helper()
	sameLines(t, slices.Collect(strings.Lines(summary)), slices.Compact(slices.Sorted(strings.Lines(summary))))
}

func checkQuotient(t *testing.T, store *rdfsum.Store, triples []triple, options rdfsum.SummaryOptions) {
	t.Helper()
	summary, report := summaryOf(t, store, options)
	checkOrder(t, summary)
	lines, counts := newOracle(triples, options.Model).quotient(blocksOf(t, store, options.Model, options.K))
	sameLines(t, linesAbout(summary, "<urn:rdfsum:block:"), lines)
	if report.SummaryEdges != int64(len(counts)) {
		t.Errorf("%d summary edges, want %d", report.SummaryEdges, len(counts))
	}

	var got, want []string
	for statement := range slices.Chunk(linesAbout(summary, "<urn:rdfsum:edge:"), 4) {
		object := func(line int) string { return strings.Fields(statement[line])[2] }
		got = append(got, strings.Join([]string{object(2), object(1), object(0), object(3)}, " "))
	}
	for edge, count := range counts {
		if options.EdgeCounts {
			want = append(want, fmt.Sprintf(`%s %s %s "%d"^^%s`, edge.s, edge.p, edge.o, count, term.XSDInteger))
		}
	}
	sameLines(t, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
}

func TestSummaryIsTheQuotientInByteOrder(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, r *rand.Rand) {
		triples := randomGraph(r, 2+r.IntN(200))
		options := rdfsum.SummaryOptions{Model: randomModel(r), K: r.IntN(7), EdgeCounts: r.IntN(2) == 0}
		checkQuotient(t, storeOf(t, pick(r, ample, starved), triples), triples, options)
	})
}

func TestSummaryStaysSortedWhenDataUsesItsOwnVocabulary(t *testing.T) {
	triples := append(paperGraph(), triple{iri("1"), term.RDFType, "_:anonymous"}, triple{iri("1"), term.RDFType, "<x:last>"})
	for node, block := range blocksOf(t, storeOf(t, ample, triples), rdfsum.Model{}, 0) {
		triples = append(triples, triple{iri("1"), term.RDFType, block}, triple{node, "<urn:rdfsum:size>", `"1"`})
	}
	checkQuotient(t, storeOf(t, ample, triples), triples, rdfsum.SummaryOptions{EdgeCounts: true})
}

func TestSummaryIgnoresLineOrderThreadsAndBudget(t *testing.T) {
	forSeeds(t, 12, func(t *testing.T, r *rand.Rand) {
		triples := randomGraph(r, 100+r.IntN(1500))
		options := rdfsum.SummaryOptions{Model: randomModel(r), K: pick(r, 1, 3, 9, rdfsum.FullK), EdgeCounts: r.IntN(2) == 0}
		want, _ := summaryOf(t, storeOf(t, ample, triples), options)
		for _, b := range []budget{{ample.memory, 1, false}, {ample.memory, 5, true}, {32 << 10, 3, false}, starved} {
			r.Shuffle(len(triples), func(i, k int) { triples[i], triples[k] = triples[k], triples[i] })
			renamed := strings.ReplaceAll(ntriplesOf(triples), "_:b", pick(r, "_:x", "_:0"))
			store := newStore(t, b)
			ingestText(t, store, renamed)
			got, _ := summaryOf(t, store, options)
			sameText(t, got, want)
		}
	})
}

func TestOneSignatureMayOutgrowMemory(t *testing.T) {
	var triples []triple
	for i := range 5000 {
		child := iri(fmt.Sprint("child", i))
		triples = append(triples, triple{iri("hub"), iri("has"), child}, triple{child, iri(fmt.Sprint("p", i)), `"x"`},
			triple{iri("hub"), term.RDFType, iri(fmt.Sprint("Class", i))})
	}
	want, report := summaryOf(t, storeOf(t, ample, triples), rdfsum.SummaryOptions{K: 3})
	if report.Levels[0].MaxSignature != 5000 || report.Levels[2].MaxSignature != 5000 {
		t.Errorf("levels are %+v", report.Levels)
	}
	for _, b := range []budget{{16 << 10, 2, false}, {256 << 10, 2, false}, {256 << 10, 1, true}} {
		got, _ := summaryOf(t, storeOf(t, b, triples), rdfsum.SummaryOptions{K: 3})
		sameText(t, got, want)
	}
}

func TestNamesDoNotDependOnWhenADumpStopsSplitting(t *testing.T) {
	ring := []triple{{iri("a"), iri("p"), iri("b")}, {iri("b"), iri("q"), iri("a")}, {iri("b"), iri("p"), `"x"`}}
	for copies := range 10 { // the quotient is used only where it is much smaller
		for _, edge := range ring[:2] {
			ring = append(ring, triple{fmt.Sprint("_:", edge.s[20:21], copies), edge.p, fmt.Sprint("_:", edge.o[20:21], copies)})
		}
	}
	withChain := slices.Clone(ring)
	for i := range 20 {
		withChain = append(withChain, triple{iri(fmt.Sprint(i)), iri("p"), iri(fmt.Sprint(i + 1))})
	}
	for _, model := range []rdfsum.Model{{}, {Direction: rdfsum.Backward}, {Labels: rdfsum.LabelsNone, Direction: rdfsum.Both}} {
		early, late := storeOf(t, starved, ring), storeOf(t, ample, withChain)
		for _, k := range []int{5, 8, 6} {
			want := blocksOf(t, late, model, k)
			for node, block := range blocksOf(t, early, model, k) {
				if block != want[node] {
					t.Errorf("%+v, level %d: %s is in %s and in %s", model, k, node, block, want[node])
				}
			}
		}
		if manifest, _ := engineOf(early).Manifest(); model.Direction != rdfsum.Both && manifest.Partitions[0].Levels[8].Renamed == nil {
			t.Errorf("%+v: the build did not stop early", model)
		}
	}
}

func TestNamesFollowTheDocumentedRule(t *testing.T) {
	h := func(parts ...string) string {
		sum := sha256.Sum256([]byte(strings.Join(parts, "")))
		return string(sum[:16])
	}
	step := func(predicate string, incoming byte) string {
		hash := []byte(h(predicate))
		hash[15] = hash[15]&^1 | incoming
		return string(hash)
	}
	person, text := h(h("resource"), string(make([]byte, 16)), h(iri("Person"))), h(h(term.XSDString))
	store := storeOf(t, ample, []triple{{"_:a", term.RDFType, iri("Person")}, {"_:a", iri("name"), `"A"`}})
	blocks := blocksOf(t, store, rdfsum.Model{Direction: rdfsum.Both}, 1)
	for node, name := range map[string]string{
		"_:a": h(person, step(iri("name"), 0), text), `"A"`: h(text, step(iri("name"), 1), person), iri("Person"): h(h(h("resource"))),
	} {
		if want := fmt.Sprintf("<urn:rdfsum:block:%x>", name); blocks[node] != want {
			t.Errorf("%s is in %s, want %s", node, blocks[node], want)
		}
	}
}

var createGolden = flag.Bool("create-golden", false, "write the golden summaries that are missing")

// Block names are a promise to users: a golden file may be added, never changed.
func TestBlockNamesArePinned(t *testing.T) {
	triples := append(paperGraph(), triple{iri("1"), iri("says"), `"hello"@en`}, triple{iri("2"), iri("says"), "<<( _:a <x:p> _:a )>>"})
	store := storeOf(t, ample, triples)
	for name, options := range map[string]rdfsum.SummaryOptions{
		"types-forward-2": {K: 2, EdgeCounts: true},
		"none-both-9":     {K: 9, Model: rdfsum.Model{Labels: rdfsum.LabelsNone, Direction: rdfsum.Both, IgnoredPredicates: []string{iri("w")}}},
	} {
		got, _ := summaryOf(t, store, options)
		path := "testdata/golden/" + name + ".nt"
		if _, err := os.Stat(path); err != nil && *createGolden {
			check(t, os.WriteFile(path, []byte(got), 0o644))
		}
		want, err := os.ReadFile(path)
		check(t, err)
		sameText(t, got, string(want))
	}
}

func TestEmptyGraphHasAnEmptySummary(t *testing.T) {
	summary, report := summaryOf(t, storeOf(t, ample, nil), rdfsum.SummaryOptions{K: 5})
	sameLines(t, linesAbout(summary, "<urn:rdfsum:summary>"), slices.Collect(strings.Lines(summary)))
	if *report.StableAt != 0 || report.Levels[0].Blocks != 0 || !strings.Contains(summary, `<urn:rdfsum:triples> "0"`) {
		t.Errorf("got %+v and\n%s", report, summary)
	}
}
