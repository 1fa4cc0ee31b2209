package test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/tables"
)

// A folder in testdata/stores holds a store as a release wrote it, with its summaries and
// its graph. Every later release must read it, so it is never written again.
const storeFixtures = "../testdata/stores"

var createStore = flag.Bool("create-store", false, "write the store of the current format, if it is missing")

var fixtureSummaries = map[string]rdfsum.SummaryOptions{
	"summary.nt": {K: 7},
	"summary-none-both.nt": {K: 2, Model: rdfsum.Model{
		Labels: rdfsum.LabelsNone, Direction: rdfsum.Both, IgnoredPredicates: []string{iri("vocab/name")},
	}},
}

// maxSummary is in the stores from format 2 on.
const maxSummary = "summary-max.nt"

// writeStoreFixture uses every part of the format: patches of each table, renamed levels, joined segments, a long term and prefixes.
func writeStoreFixture(t *testing.T, folder string) {
	check(t, os.MkdirAll(folder, 0o777))
	store, err := rdfsum.Create(filepath.Join(folder, "store"), rdfsum.Config{})
	check(t, err)
	defer func() { check(t, store.Close()) }()
	const prefixes = "@prefix ex: <http://example.org/vocab/> . @prefix book: <http://example.org/library/book/> .\n"
	more := prefixes + `book:1 ex:blurb "` + strings.Repeat("Gulls. ", 10000) + `" .`
	for number := range 400 { // many nodes in few blocks, so that the last levels are only renamed
		more += fmt.Sprintf("\nex:c%d ex:copyOf book:2 .", number)
	}
	_, err = store.Ingest(t.Context(), []string{"../testdata/library.nt", "-"}, rdfsum.InputOptions{Stdin: strings.NewReader(more)})
	check(t, err)
	for _, options := range fixtureSummaries {
		summaryOf(t, store, options)
	}
	mustUpdate(t, store, rdfsum.Changes{Add: fileWith(t, prefixes+`book:9 a ex:Book ; ex:title "Tides"@en ; ex:translationOf book:1 .`)})
	mustUpdate(t, store, rdfsum.Changes{
		DeleteNodes: []string{iri("library/loan/1")},
		Add:         fileWith(t, iri("note")+" "+iri("says")+" <<( "+iri("library/book/9")+" "+iri("vocab/pages")+` "9"@ar--rtl )>> .`+"\n"),
	})
	for name, options := range fixtureSummaries {
		summary, _ := summaryOf(t, store, options)
		check(t, os.WriteFile(filepath.Join(folder, name), []byte(summary), 0o666))
	}
	summary, _ := summaryOf(t, store, rdfsum.SummaryOptions{K: rdfsum.StableK})
	check(t, os.WriteFile(filepath.Join(folder, maxSummary), []byte(summary), 0o666))
	check(t, os.WriteFile(filepath.Join(folder, "graph.nt"), []byte(strings.Join(sortedDump(t, store), "")), 0o666))
}

func TestStoresOfEveryFormatOpenWhole(t *testing.T) {
	for version := 1; version <= tables.FormatVersion; version++ {
		t.Run(fmt.Sprint("format ", version), func(t *testing.T) {
			folder := filepath.Join(storeFixtures, fmt.Sprint("format-", version))
			if _, err := os.Stat(folder); err != nil && *createStore && version == tables.FormatVersion {
				writeStoreFixture(t, folder)
			} else if err != nil {
				t.Fatalf("%v; go test -create-store writes the store of a new format", err)
			}
			checkStoreFixture(t, folder)
		})
	}
}

func checkStoreFixture(t *testing.T, folder string) {
	saved := func(name string) string {
		text, err := os.ReadFile(filepath.Join(folder, name))
		check(t, err)
		return string(text)
	}
	dir := filepath.Join(t.TempDir(), "store")
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join(folder, "store"))))
	store, err := rdfsum.Open(dir, rdfsum.Config{})
	check(t, err)
	defer func() { check(t, store.Close()) }()

	check(t, store.Check(t.Context()))
	sameText(t, strings.Join(sortedDump(t, store), ""), saved("graph.nt"))
	for name, options := range fixtureSummaries {
		summary, report := summaryOf(t, store, options)
		if sameText(t, summary, saved(name)); !report.Levels[options.K].Reused {
			t.Errorf("the levels of %s were not kept", name)
		}
	}
	summary, report := summaryOf(t, store, rdfsum.SummaryOptions{K: rdfsum.StableK})
	if hadMax := !strings.HasSuffix(folder, "format-1"); report.Levels[0].Reused != hadMax || hadMax && summary != saved(maxSummary) {
		t.Errorf("--k max gives %+v", report)
	}
	wantParts(t, schemaOf(t, store, rdfsum.SchemaOptions{Format: rdfsum.SchemaSHACL, Prefixes: map[string]string{}}), "sh:targetClass ex:Book")

	// It must also go on as a fresh store would.
	added := triple{iri("library/book/9"), iri("vocab/heldAt"), iri("library/branch/van")}.String()
	mustUpdate(t, store, rdfsum.Changes{Add: fileWith(t, added)})
	fresh := newStore(t, ample)
	ingestText(t, fresh, saved("graph.nt")+added)
	for _, options := range fixtureSummaries {
		options.K++
		got, _ := summaryOf(t, store, options)
		want, _ := summaryOf(t, fresh, options)
		sameText(t, got, want)
	}
}
