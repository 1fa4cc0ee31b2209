package test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/explain"
)

func explanationOf(t *testing.T, store *rdfsum.Store, options rdfsum.ExplainOptions) string {
	t.Helper()
	var text bytes.Buffer
	_, err := store.Explain(t.Context(), &text, options)
	check(t, err)
	return text.String()
}

func decodeExplanation[T explain.Profile | explain.Comparison | explain.BlockProfile](
	t *testing.T, store *rdfsum.Store, model rdfsum.Model, k int, terms ...string,
) (decoded T) {
	t.Helper()
	check(t, json.Unmarshal([]byte(explanationOf(t, store, rdfsum.ExplainOptions{Terms: terms, Model: model, K: k, JSON: true})), &decoded))
	return decoded
}

// spelled gives an IRI from the JSON its brackets back.
func spelled(shown explain.Term) string {
	if strings.ContainsAny(string(shown[:1]), `<"_`) {
		return string(shown)
	}
	return "<" + string(shown) + ">"
}

func stepLabel(direction explain.Direction, predicate explain.Term) string {
	return map[explain.Direction]string{explain.Outgoing: "out ", explain.Incoming: "in "}[direction] + spelled(predicate)
}

// An explanationJudge holds a store's explanations to the oracle.
type explanationJudge struct {
	*oracle
	store  *rdfsum.Store
	model  rdfsum.Model
	levels []map[string]string
}

const explainedK = 4

func newExplanationJudge(store *rdfsum.Store, triples []triple, model rdfsum.Model) explanationJudge {
	j := explanationJudge{oracle: newOracle(triples, model), store: store, model: model}
	for level := range explainedK + 1 {
		j.levels = append(j.levels, j.byDefinition(level))
	}
	return j
}

// partsAt returns explainedK+1 for nodes that do not part.
func (j explanationJudge) partsAt(u, v string) int {
	level := 0
	for level <= explainedK && j.levels[level][u] == j.levels[level][v] {
		level++
	}
	return level
}

func (j explanationJudge) checkComparison(t *testing.T, u, v string) {
	t.Helper()
	c, want := decodeExplanation[explain.Comparison](t, j.store, j.model, explainedK, u, v), j.partsAt(u, v)
	if want > explainedK {
		if full := j.bySplitters(); c.PartsAt != nil || c.NeverPart && full[u] != full[v] {
			t.Fatalf("%s and %s: %+v", u, v, c)
		}
		return
	}
	if c.PartsAt == nil || *c.PartsAt != want || len(c.Path) != want || c.NeverPart {
		t.Fatalf("%s and %s part at %d: %+v", u, v, want, c)
	}
	for i, s := range c.Path {
		from, to, other, label := spelled(s.From), spelled(s.To), spelled(s.Other), stepLabel(s.Direction, s.Predicate)
		if (from != u || other != v) && (from != v || other != u) || s.Level != want-i || !slices.Contains(j.steps[from], step{label, to}) {
			t.Fatalf("%+v is no edge of %s or %s", s, u, v)
		}
		if slices.ContainsFunc(j.steps[other], func(rival step) bool {
			return rival.label == label && (s.Answer == nil || j.partsAt(rival.to, to) >= s.Level)
		}) {
			t.Fatalf("%+v has a better answer", s)
		}
		if s.Answer == nil {
			if i != want-1 || c.Labels != nil {
				t.Fatalf("the path goes on after %+v", s)
			}
			return
		}
		if u, v = to, spelled(*s.Answer); !slices.Contains(j.steps[other], step{label, v}) || j.partsAt(u, v) != s.Level-1 {
			t.Fatalf("%+v has a false answer", s)
		}
	}
	j.checkLabels(t, c.Labels, u, v)
}

func (j explanationJudge) checkLabels(t *testing.T, difference *explain.LabelDifference, u, v string) {
	t.Helper()
	first, second := spelled(difference.Nodes[0].Term), spelled(difference.Nodes[1].Term)
	if (first != u || second != v) && (first != v || second != u) || j.labels[u] == j.labels[v] {
		t.Fatalf("the path ends in %s and %s, but the labels are those of %s and %s", u, v, first, second)
	}
	if class := difference.Class; class != "" {
		if !slices.Contains(strings.Fields(j.labels[first]), spelled(class)) || slices.Contains(strings.Fields(j.labels[second])[1:], spelled(class)) {
			t.Fatalf("%s does not tell %s from %s", class, first, second)
		}
	}
}

func (j explanationJudge) checkProfile(t *testing.T, node string) {
	t.Helper()
	profile := decodeExplanation[explain.Profile](t, j.store, j.model, explainedK, node)
	if len(profile.Levels) != explainedK+1 {
		t.Fatalf("%s has %d levels", node, len(profile.Levels))
	}
	var below map[string]string
	for number, level := range profile.Levels {
		named, size := blocksOf(t, j.store, j.model, number), int64(0)
		for _, other := range j.nodes {
			if j.partsAt(node, other) > number {
				size++
			}
		}
		edges := map[step]int64{}
		for _, s := range j.steps[node] {
			if number > 0 {
				edges[step{s.label, below[s.to]}]++
			}
		}
		if "<"+level.IRI+">" != named[node] || level.Size != size || len(level.Pairs)+int(level.PairsLeftOut) != len(edges) {
			t.Fatalf("%s is in %s with %d nodes and %d pairs: %+v", node, named[node], size, len(edges), level)
		}
		for _, pair := range level.Pairs {
			key, example := step{stepLabel(pair.Direction, pair.Predicate), "<" + pair.IRI + ">"}, spelled(pair.Example.Term)
			if edges[key] != pair.Edges || below[example] != key.to || !slices.Contains(j.steps[node], step{key.label, example}) {
				t.Fatalf("%s does not have %+v at level %d", node, pair, number)
			}
			delete(edges, key)
		}
		block := decodeExplanation[explain.BlockProfile](t, j.store, j.model, explainedK, level.IRI)
		if block.Block != level.Block || block.Level.Level > number || profile.Levels[block.Level.Level].IRI != level.IRI ||
			int64(len(block.Members)) != min(size, 5) ||
			slices.ContainsFunc(block.Members, func(member *explain.Node) bool { return named[spelled(member.Term)] != named[node] }) {
			t.Fatalf("%s is not %+v", named[node], block)
		}
		below = named
	}
}

// checkSome compares nodes that part at each level, as most that are drawn at random part at once.
func (j explanationJudge) checkSome(t *testing.T, r *rand.Rand) {
	t.Helper()
	byLevel := map[int][][2]string{}
	for _, u := range j.nodes {
		for _, v := range j.nodes {
			byLevel[j.partsAt(u, v)] = append(byLevel[j.partsAt(u, v)], [2]string{u, v})
		}
	}
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		for range 3 {
			nodes := pick(r, byLevel[level]...)
			j.checkComparison(t, nodes[0], nodes[1])
		}
	}
	j.checkProfile(t, pick(r, j.nodes...))
}

func TestExplanationsHoldInTheGraph(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, r *rand.Rand) {
		const size = 25
		triples, model := randomGraph(r, size), randomModel(r)
		for i := range explainedK + 1 { // neighbours on a chain part late
			triples = append(triples, triple{iri(fmt.Sprint("c", i)), iri("p"), iri(fmt.Sprint("c", i+1))})
		}
		store := storeOf(t, pick(r, ample, starved), triples)
		newExplanationJudge(store, triples, model).checkSome(t, r)

		graph := &shadow{triples: map[triple]bool{}}
		for _, known := range triples {
			graph.set(known, true)
		}
		engineOf(store).SetPolicy(pick(r, alwaysMaintain, alwaysMaintain, switchEarly))
		mustUpdate(t, store, graph.randomChanges(t, r, size))
		newExplanationJudge(store, graph.list(), model).checkSome(t, r)
	})
}

func TestExplanationOfHubIsBoundedAndShowsEachPredicate(t *testing.T) {
	triples := []triple{{iri("hub"), iri("z"), iri("last")}}
	for i := range 200 {
		spoke, class := iri(fmt.Sprint("s", i)), iri(fmt.Sprint("C", i))
		triples = append(triples, triple{iri("hub"), iri("p"), spoke}, triple{spoke, term.RDFType, class}, triple{iri("hub"), term.RDFType, class})
	}
	store, options := storeOf(t, starved, triples), rdfsum.ExplainOptions{Terms: []string{iri("hub")}, K: 1}
	requireShort(t, explanationOf(t, store, options), " more\n", "  200  ", iri("last"), "--all")
	profile := decodeExplanation[explain.Profile](t, store, rdfsum.Model{}, 1, iri("hub"))
	if profile.Node.ClassesLeftOut != 195 || profile.Levels[1].PairsLeftOut != 197 {
		t.Errorf("got %+v", profile)
	}
	requireShort(t, explanationOf(t, store, rdfsum.ExplainOptions{Terms: []string{profile.Levels[1].IRI}, K: 1}), "197 more pairs left out", iri("hub"))
	options.All = true
	if text := explanationOf(t, store, options); strings.Count(text, "  urn:rdfsum:block:") < 201 || strings.Count(text, "\n  class ") != 200 {
		t.Errorf("want every pair and class:\n%s", text)
	}
}

func requireShort(t *testing.T, text string, wanted ...string) {
	t.Helper()
	lines := strings.Split(text, "\n")
	if len(lines) > 65 || slices.ContainsFunc(lines, func(line string) bool { return len([]rune(line)) > 120 }) ||
		slices.ContainsFunc(wanted, func(want string) bool { return !strings.Contains(text, want) }) {
		t.Errorf("want %q on a screen or two:\n%s", wanted, text)
	}
}

func TestExplanationOfLongPathFitsTwoScreens(t *testing.T) {
	link := func(i int) string { return iri(fmt.Sprint(strings.Repeat("long", 40), i)) }
	var triples []triple
	for i := range 40 {
		triples = append(triples, triple{link(i), link(-1), link(i + 1)})
	}
	store := storeOf(t, ample, triples)
	for _, terms := range [][]string{{link(0)}, {link(0), link(1)}} {
		requireShort(t, explanationOf(t, store, rdfsum.ExplainOptions{Terms: terms, K: 50}), "level 40", "Step 40", "steps left out")
	}
}

func TestExplanationsCannotSteerTerminal(t *testing.T) {
	const odd = "\u009b31m\u202e\U000e0001"
	store := storeOf(t, ample, []triple{{iri("a" + odd), iri(odd), `"\u001B\t` + odd + `"^^` + iri(odd)}, {iri("b"), iri(odd), iri("a" + odd)}})
	for _, terms := range [][]string{{iri("a" + odd)}, {iri("a" + odd), iri("b")}} {
		for _, asJSON := range []bool{false, true} {
			options := rdfsum.ExplainOptions{Terms: terms, K: 1, JSON: asJSON, Prefixes: map[string]string{"odd": "http://example.org/" + odd}}
			text := explanationOf(t, store, options)
			if !strings.Contains(text, `\u009b31m`) || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) {
				t.Errorf("got %q", text)
			}
		}
	}
	if got := decodeExplanation[explain.Profile](t, store, rdfsum.Model{}, 0, iri("a"+odd)).Node.Term; spelled(got) != iri("a"+odd) {
		t.Errorf("the JSON names %q", got)
	}
}

func TestExplainCountsItsOutputAndReportsFailedWrites(t *testing.T) {
	store := storeOf(t, ample, paperGraph())
	reader, closed := io.Pipe()
	check(t, reader.Close())
	for _, terms := range [][]string{{iri("1")}, {iri("1"), iri("2")}} {
		for _, asJSON := range []bool{false, true} {
			options, before := rdfsum.ExplainOptions{Terms: terms, K: 2, JSON: asJSON}, store.Stats().BytesWritten
			text := explanationOf(t, store, options)
			if written := store.Stats().BytesWritten - before; written < int64(len(text)) {
				t.Errorf("%+v: counted %d bytes of %d", options, written, len(text))
			}
			if _, err := store.Explain(t.Context(), closed, options); !errors.Is(err, io.ErrClosedPipe) {
				t.Errorf("%+v: writing to a closed pipe gives %v", options, err)
			}
		}
	}
}

func TestExplainRefusesWhatIsNoTerm(t *testing.T) {
	store := storeOf(t, ample, paperGraph())
	for _, terms := range [][]string{nil, {iri("1"), iri("2"), iri("3")}, {""}, {`"`}, {`"^^xsd:int`}, {`"a"^^no:such`}, {"_:"}, {":a"}, {"word"}} {
		if _, err := store.Explain(t.Context(), io.Discard, rdfsum.ExplainOptions{Terms: terms}); !errors.Is(err, rdfsum.ErrOption) {
			t.Errorf("%q gives %v", terms, err)
		}
	}
}
