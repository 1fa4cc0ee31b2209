package tables

import (
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// mostPages keeps sizes and offsets far from overflow.
const mostPages = 1 << 40

// possible reports whether a program could have written the manifest. Readers
// size their buffers and loops by it, and open the files that it names.
func (m Manifest) possible() bool {
	g := m.Graph
	return possibleSegments(g.Terms) && possibleSegments(g.Predicates) && prefix.Keepable(g.Prefixes) &&
		possibleRefs(1, g.Kinds.Ref) && possibleRefs(2, g.Kinds.Patches...) &&
		possibleRefs(3, g.BySource.Ref, g.ByTarget.Ref) && possibleRefs(4, slices.Concat(g.BySource.Patches, g.ByTarget.Patches)...) &&
		g.Nodes <= g.Terms.Count() && g.Kinds.Rows <= g.Terms.Count() && g.Triples <= g.BySource.Rows+PatchRows(g.BySource.Patches) &&
		!slices.ContainsFunc(m.Partitions, func(p Partition) bool { return !p.possible(g) })
}

func (p Partition) possible(g Graph) bool {
	for _, level := range p.Levels {
		if !possibleRefs(4, level.Names) || !possibleRefs(1, level.Members) ||
			!possibleRefs(3, level.Moved...) || !possibleRefs(4, level.Resized...) ||
			level.Renamed != nil && !possibleRefs(1, *level.Renamed) ||
			level.Blocks > g.Nodes || level.Members.Rows > g.Terms.Count() {
			return false
		}
	}
	return true
}

func possibleRefs(fields int, refs ...Ref) bool {
	return !slices.ContainsFunc(refs, func(ref Ref) bool {
		return !dataFileName.MatchString(ref.File) || ref.Fields != fields || ref.Offset < 0 ||
			ref.Pages < 0 || ref.Pages > mostPages || ref.Rows < uint64(ref.Pages) || ref.Rows > ref.MostRows()
	})
}

func possibleSegments(segments dictionary.Segments) bool {
	const mostKeysPerByte = 1024 // a page has no more keys, and takes more than a byte
	var next uint64
	for _, s := range segments {
		if !dataFileName.MatchString(s.Pages.Name) || !dataFileName.MatchString(s.Index.Name) ||
			s.First != next || s.Count == 0 || s.Pages.Size <= 0 || s.Count/mostKeysPerByte > uint64(s.Pages.Size) {
			return false
		}
		next += s.Count
	}
	return true
}
