package tables

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// FormatVersion is the latest version of the store format. A store is in format 1 unless it keeps
// a level of --k max, whose files an earlier release would sweep away.
const FormatVersion = 2

// A Manifest lists what a store holds. On disk it is
//
//	rdfsum store format VERSION
//	the manifest as JSON, on one line
//	the CRC-32 (IEEE) of the two lines before, as 8 hex digits
//
// Every later version keeps the first and the last line.
type Manifest struct {
	Graph      Graph       `json:"graph"`
	Partitions []Partition `json:"partitions"`
}

const manifestHeader = "rdfsum store format %d\n"

// A Range is the ids from First up to End.
type Range struct {
	First uint64 `json:"first"`
	End   uint64 `json:"end"`
}

// Contains reports whether the id is in the range.
func (r Range) Contains(id uint64) bool { return id-r.First < r.End-r.First }

// Graph describes the stored triples.
type Graph struct {
	Triples    uint64              `json:"triples"`
	Nodes      uint64              `json:"nodes"`
	FreshBytes int64               `json:"fresh_bytes"` // its size when it had no patches
	Terms      dictionary.Segments `json:"terms"`
	Predicates dictionary.Segments `json:"predicates"`
	IRIs       Range               `json:"iris"` // among the ids in the unpatched Kinds
	// Kinds has each node's kind, by id.
	Kinds Patched[uint64, Cell] `json:"kinds"`
	// BySource has every triple as an outgoing edge, and ByTarget as an incoming one.
	BySource Patched[Edge, EdgePatch] `json:"by_source"`
	ByTarget Patched[Edge, EdgePatch] `json:"by_target"`
	// Prefixes are those that the input declared. They serve only to show and to name terms.
	Prefixes []prefix.Binding `json:"prefixes,omitempty"`
	// Name tells people what was ingested. It serves only as a title, and may be empty.
	Name string `json:"name,omitempty"`
}

// Partition returns the levels kept for the options, which may be none.
func (m Manifest) Partition(options Options) Partition {
	for _, partition := range m.Partitions {
		if partition.Options.Equal(options) {
			return partition
		}
	}
	return Partition{Options: options}
}

func (m Manifest) encode() ([]byte, error) {
	body, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	version := 1
	if slices.ContainsFunc(m.Partitions, func(p Partition) bool { return p.Max != nil }) {
		version = 2
	}
	text := fmt.Appendf(nil, manifestHeader+"%s\n", version, body)
	return append(text, checksumLine(text)...), nil
}

func checksumLine(text []byte) string { return fmt.Sprintf("%08x\n", crc32.ChecksumIEEE(text)) }

func decodeManifest(text []byte) (Manifest, error) {
	var manifest Manifest
	end := max(len(text)-len(checksumLine(nil)), 0)
	if string(text[end:]) != checksumLine(text[:end]) {
		return manifest, fmt.Errorf("checksum mismatch: %w", job.ErrDamaged)
	}
	var version int
	if _, err := fmt.Sscanf(string(text[:min(end, 64)]), manifestHeader, &version); err != nil {
		return manifest, fmt.Errorf("no format version: %w", job.ErrDamaged)
	}
	if version > FormatVersion {
		return manifest, fmt.Errorf("the store has format %d and this rdfsum reads formats up to %d; install a newer rdfsum",
			version, FormatVersion)
	}
	_, body, _ := bytes.Cut(text[:end], []byte("\n"))
	if err := json.Unmarshal(body, &manifest); err != nil {
		return manifest, fmt.Errorf("%w: %w", err, job.ErrDamaged)
	}
	if !manifest.possible() {
		return Manifest{}, fmt.Errorf("it lists impossible tables or counts: %w", job.ErrDamaged)
	}
	return manifest, nil
}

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
	for _, level := range p.AllLevels() {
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
