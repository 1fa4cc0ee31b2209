package tables

import (
	"maps"
	"slices"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// Files maps the names of files to their sizes.
type Files map[string]int64

// Bytes returns the total size.
func (f Files) Bytes() (total int64) {
	for _, size := range f {
		total += size
	}
	return total
}

func addFiles[R rows.Row](f Files, refs ...Ref[R]) {
	for _, ref := range refs {
		f[ref.File] = max(f[ref.File], ref.Offset+ref.Bytes())
	}
}

// DictionaryFiles returns the files that hold the graph's terms.
func (g Graph) DictionaryFiles() Files {
	files := Files{}
	for _, segment := range slices.Concat(g.Terms, g.Predicates) {
		files[segment.Pages.Name], files[segment.Index.Name] = segment.Pages.Size, segment.Index.Size
	}
	return files
}

// TableFiles returns the files that hold the graph's nodes and edges.
func (g Graph) TableFiles() Files {
	files := Files{}
	addFiles(files, g.Kinds.Ref)
	addFiles(files, g.Kinds.Patches...)
	addFiles(files, g.BySource.Ref, g.ByTarget.Ref)
	addFiles(files, slices.Concat(g.BySource.Patches, g.ByTarget.Patches)...)
	return files
}

// Bytes returns the size of the graph on disk.
func (g Graph) Bytes() int64 { return g.DictionaryFiles().Bytes() + g.TableFiles().Bytes() }

// Files returns the files that hold the levels.
func (p Partition) Files() Files {
	files := Files{}
	for _, level := range p.AllLevels() {
		addFiles(files, level.Names)
		addFiles(files, level.Members)
		addFiles(files, level.Moved...)
		addFiles(files, level.Resized...)
		if level.Renamed != nil {
			addFiles(files, *level.Renamed)
		}
	}
	return files
}

// Files returns every file that the manifest refers to.
func (m Manifest) Files() Files {
	files := m.Graph.DictionaryFiles()
	maps.Copy(files, m.Graph.TableFiles())
	for _, partition := range m.Partitions {
		maps.Copy(files, partition.Files())
	}
	return files
}
