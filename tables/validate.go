package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// maxPages keeps sizes and offsets far from overflow.
const maxPages = 1 << 40

// possible reports whether a program could have written the manifest. Readers
// size their buffers and loops by it, and open the files that it names.
func (m Manifest) possible() bool {
	g := m.Graph
	return possibleSegments(g.Terms) && possibleSegments(g.Predicates) && prefix.Keepable(g.Prefixes) &&
		possibleRefs(g.Kinds.Ref) && possibleRefs(g.Kinds.Patches...) &&
		possibleRefs(g.BySource.Ref, g.ByTarget.Ref) && possibleRefs(slices.Concat(g.BySource.Patches, g.ByTarget.Patches)...) &&
		g.Nodes <= g.Terms.Count() && g.Kinds.Rows <= g.Terms.Count() && g.Triples <= g.BySource.Rows+g.BySource.Patches.Rows() &&
		!slices.ContainsFunc(m.Partitions, func(p Partition) bool { return !p.possible(g) })
}

func (p Partition) possible(g Graph) bool {
	for _, level := range p.Levels {
		if !possibleRefs(level.Names) || !possibleRefs(level.Members) ||
			!possibleRefs(level.Moved...) || !possibleRefs(level.Resized...) ||
			level.Renamed != nil && !possibleRefs(*level.Renamed) ||
			level.Blocks > g.Nodes || level.Members.Rows > g.Terms.Count() {
			return false
		}
	}
	return true
}

func possibleRefs[R rows.Row](refs ...Ref[R]) bool {
	return !slices.ContainsFunc(refs, func(ref Ref[R]) bool {
		return !dataFileName.MatchString(ref.File) || ref.Fields != rows.Fields[R]() || ref.Offset < 0 ||
			ref.Pages < 0 || ref.Pages > maxPages || ref.Rows < uint64(ref.Pages) || ref.Rows > ref.MaxRows()
	})
}

func possibleSegments(segments dictionary.Segments) bool {
	const maxKeysPerByte = 1024 // a page has no more keys, and takes more than a byte
	var next uint64
	for _, s := range segments {
		if !dataFileName.MatchString(s.Pages.Name) || !dataFileName.MatchString(s.Index.Name) ||
			s.First != next || s.Count == 0 || s.Pages.Size <= 0 || s.Count/maxKeysPerByte > uint64(s.Pages.Size) {
			return false
		}
		next += s.Count
	}
	return true
}
