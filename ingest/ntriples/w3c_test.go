package ntriples

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum/internal/testenv"
)

// The manifests are Turtle, but regular enough to be read by pattern.
var (
	manifestComment = regexp.MustCompile(`(?m)^\s*#.*$`)
	manifestEntry   = regexp.MustCompile(`(?s)rdft:TestNTriples(\w+).*?mf:action\s+<(.*?)>(?:\s*;\s*mf:result\s+<(.*?)>)?`)
)

func TestW3CSuitesPass(t *testing.T) {
	for _, suite := range []string{"rdf11/rdf-n-triples", "rdf12/rdf-n-triples/syntax", "rdf12/rdf-n-triples/c14n"} {
		t.Run(suite, func(t *testing.T) {
			dir := testenv.Shared(t, "data", "w3c", suite)
			manifest := manifestComment.ReplaceAllString(readFile(t, dir, "manifest.ttl"), "")
			entries := manifestEntry.FindAllStringSubmatch(manifest, -1)
			if len(entries) == 0 || len(entries) != strings.Count(manifest, "mf:action") {
				t.Fatalf("understood only %d entries of the manifest", len(entries))
			}
			for _, entry := range entries {
				kind, action, result := entry[1], entry[2], entry[3]
				t.Run(action, func(t *testing.T) {
					text := readFile(t, dir, action)
					checkPromises(t, text)
					got := parse(text, Options{})
					if slices.ContainsFunc(got, isError) != (kind == "NegativeSyntax") {
						t.Errorf("%s test gives %q", kind, got)
					}
					if kind == "PositiveC14N" {
						wantLines(t, got, strings.Split(strings.TrimSuffix(readFile(t, dir, result), "\n"), "\n")...)
					}
				})
			}
		})
	}
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
