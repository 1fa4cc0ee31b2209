package test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/internal/testenv"
)

// A pattern is a graph pattern about ?root, as it is put to the data and to the summary.
type pattern struct{ data, summary string }

func (p pattern) and(q pattern) pattern { return pattern{p.data + q.data, p.summary + q.summary} }

func samePattern(text string) pattern { return pattern{text, text} }

// A question is some patterns to count in a graph and in its summary.
type question struct {
	graph    []triple
	options  rdfsum.SummaryOptions
	patterns []pattern
}

// countBothWays has Oxigraph count the nodes that match each pattern: in the data, and by the recipe of docs/guide.md.
func countBothWays(t *testing.T, questions ...question) (inData, inSummary []string) {
	t.Helper()
	var dataFiles, summaryFiles []string
	dir := t.TempDir()
	save := func(files *[]string, text string) {
		path := filepath.Join(dir, fmt.Sprint(len(dataFiles)+len(summaryFiles)))
		check(t, os.WriteFile(path, []byte(text), 0o644))
		*files = append(*files, path)
	}
	for _, q := range questions {
		var ofData, ofSummary []string
		for _, p := range q.patterns {
			ofData = append(ofData, "SELECT (COUNT(DISTINCT ?root) AS ?n) { { SELECT DISTINCT ?root { { ?root ?p ?o } UNION { ?s ?p ?root } } } "+p.data+"}")
			ofSummary = append(ofSummary, "SELECT (SUM(?size) AS ?n) { SELECT DISTINCT ?root ?size { ?root <urn:rdfsum:size> ?size . "+p.summary+"} }")
		}
		summary, _ := summaryOf(t, storeOf(t, ample, q.graph), q.options)
		save(&dataFiles, ntriplesOf(q.graph))
		save(&dataFiles, strings.Join(ofData, "\n---\n"))
		save(&summaryFiles, summary)
		save(&summaryFiles, strings.Join(ofSummary, "\n---\n"))
	}
	counts := strings.Split(strings.TrimSpace(strings.ReplaceAll(
		outputOf(t, testenv.Script(t, "sparql.mjs", append(dataFiles, summaryFiles...)...)), "?n = ", "")), "\n")
	return counts[:len(counts)/2], counts[len(counts)/2:]
}

// A patternMaker draws the patterns that the guide allows for a model.
type patternMaker struct {
	*rand.Rand
	model     rdfsum.Model
	variables int
}

func (m *patternMaker) tree(node string, depth int) (p pattern) {
	if m.model.Labels != rdfsum.LabelsNone && m.IntN(4) == 0 {
		p = m.label(node)
	}
	for branches := 1 + m.IntN(3)/2; depth > 0 && branches > 0; branches-- {
		branch := m.branch(node, depth)
		switch m.IntN(8) {
		case 0:
			branch = pattern{"FILTER NOT EXISTS { " + branch.data + "} ", "FILTER NOT EXISTS { " + branch.summary + "} "}
		case 1:
			other := m.branch(node, depth)
			branch = pattern{"{ " + branch.data + "} UNION { " + other.data + "} ", "{ " + branch.summary + "} UNION { " + other.summary + "} "}
		}
		p = p.and(branch)
	}
	return p
}

func (m *patternMaker) label(node string) pattern {
	if m.IntN(3) == 0 {
		datatype := pick(m.Rand, term.XSDInteger, iri("A"),
			"<http://www.w3.org/2001/XMLSchema#string>", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>")
		return pattern{"FILTER(DATATYPE(" + node + ") = " + datatype + ") ", node + " <urn:rdfsum:datatype> " + datatype + " . "}
	}
	predicate := term.RDFType
	if len(m.model.TypePredicates) > 0 {
		predicate = m.model.TypePredicates[0]
	}
	return samePattern(node + " " + predicate + " " + pick(m.Rand, iri("A"), iri("B"), iri("n2")) + " . ")
}

func (m *patternMaker) branch(node string, depth int) pattern {
	m.variables++
	child := fmt.Sprint("?v", m.variables)
	predicate := iri(pick(m.Rand, "p", "p", "q", "q/r"))
	if slices.Contains(m.model.IgnoredPredicates, predicate) {
		predicate = iri("p")
	}
	if m.model.Direction == rdfsum.Backward || m.model.Direction == rdfsum.Both && m.IntN(2) == 0 {
		predicate = "^" + predicate
	}
	return samePattern(node + " " + predicate + " " + child + " . ").and(m.tree(child, depth-1-m.IntN(4)/3))
}

func TestSummaryCountsTreePatternsExactly(t *testing.T) {
	testenv.Script(t, "sparql.mjs") // ends the test early if it cannot run
	var questions []question
	var asked []string
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		q := question{graph: randomGraph(r, 40), options: rdfsum.SummaryOptions{Model: randomModel(r), K: int(seed % 4)}}
		q.options.Model.TypePredicates = pick(r, nil, []string{iri("kind")})
		maker, depth := patternMaker{Rand: r, model: q.options.Model}, q.options.K
		if seed%5 == 0 {
			q.options.K, depth = rdfsum.FullK, 3
		}
		for range 15 {
			p := maker.tree("?root", depth)
			q.patterns, asked = append(q.patterns, p), append(asked, fmt.Sprintf("seed %d, %s", seed, p.summary))
		}
		questions = append(questions, q)
	}
	inData, inSummary := countBothWays(t, questions...)
	matched := 0
	for i, pattern := range asked {
		if inData[i] != inSummary[i] {
			t.Errorf("%s: %s nodes, but the summary says %s", pattern, inData[i], inSummary[i])
		}
		if inData[i] != "0" {
			matched++
		}
	}
	if t.Logf("%d of %d patterns match a node", matched, len(asked)); 3*matched < len(asked) {
		t.Error("that is too few to tell")
	}
}

func TestSummaryOvercountsOtherPatterns(t *testing.T) {
	graph := []triple{{"<x:a>", "<x:p>", "<x:b>"}, {"<x:b>", "<x:q>", "<x:c>"}, {"<x:d>", "<x:p>", "<x:e>"},
		{"<x:f>", "<x:r>", "<x:g>"}, {"<x:g>", "<x:r>", "<x:f>"}}
	cases := []struct {
		name, pattern     string
		k                 int
		inData, inSummary string
	}{
		{"deeper than k", "?root <x:p>/<x:q> ?end", 1, "1", "2"},
		{"as deep as k", "?root <x:p>/<x:q> ?end", 2, "1", "1"},
		{"against the direction", "?start <x:q> ?root", 2, "1", "2"},
		{"a cycle", "?root <x:r> ?root", rdfsum.FullK, "0", "2"},
	}
	var questions []question
	for _, c := range cases {
		questions = append(questions, question{graph, rdfsum.SummaryOptions{K: c.k}, []pattern{samePattern(c.pattern)}})
	}
	inData, inSummary := countBothWays(t, questions...)
	for i, c := range cases {
		if inData[i] != c.inData || inSummary[i] != c.inSummary {
			t.Errorf("%s: %s in the data and %s in the summary, want %s and %s", c.name, inData[i], inSummary[i], c.inData, c.inSummary)
		}
	}
}
