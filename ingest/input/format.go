package input

import (
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a syntax.
type Format string

// The formats. Patch is read only where it is asked for.
const (
	NTriples Format = "ntriples"
	NQuads   Format = "nquads"
	Turtle   Format = "turtle"
	TriG     Format = "trig"
	RDFXML   Format = "rdfxml"
	Edges    Format = "edges"
	Patch    Format = "patch"
)

var formatsBySuffix = map[string]Format{
	".nt": NTriples, ".ntriples": NTriples, ".nq": NQuads, ".nquads": NQuads, ".ttl": Turtle, ".turtle": Turtle, ".n3": Turtle,
	".trig": TriG, ".rdf": RDFXML, ".rdfs": RDFXML, ".owl": RDFXML, ".edges": Edges, ".rdfp": Patch,
}

// Wants reports whether a file in a folder is read when this format is asked for, or none is.
func (f Format) Wants(name string) bool {
	named := formatsBySuffix[suffix(name)]
	if f == Patch || named == Patch {
		return named == f
	}
	// macOS leaves a ._ file of attributes beside each file on other file systems.
	return !strings.HasPrefix(name, "._") && (named != "" || f == Edges && isTable(name))
}

// suffix returns the ending of a name, before any that tells of compression.
func suffix(name string) string {
	name = strings.ToLower(name)
	if ending := filepath.Ext(name); slices.Contains([]string{".zst", ".zstd", ".gz", ".bz2", ".xz"}, ending) {
		name = strings.TrimSuffix(name, ending)
	}
	return filepath.Ext(name)
}

func isTable(name string) bool {
	return slices.Contains([]string{".txt", ".tsv", ".el", ".edgelist"}, suffix(name))
}
