package rdfsum

import (
	"go/build"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// layers has the packages under internal/. One may import those on earlier lines, and those in its own folder.
const layers = `
	memory job naming term top testenv
	intern rows spill prefix xsd outfile
	extsort
	dictionary
	tables
	ingest kbisim
	update verify summary option
	schema blocktree explain drift
	export
	shell`

func layerOf(path string) (top string, layer int) {
	top, _, _ = strings.Cut(path, "/")
	return top, slices.IndexFunc(strings.Split(layers, "\n"), func(line string) bool { return slices.Contains(strings.Fields(line), top) })
}

func TestImportsRunOneWay(t *testing.T) {
	check(t, fs.WalkDir(os.DirFS("internal"), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		found, _ := build.ImportDir("internal/"+path, 0) // a folder of other files has no imports
		top, layer := layerOf(path)
		if layer < 0 && len(found.GoFiles) > 0 {
			t.Errorf("%s is in no layer", path)
		}
		for _, imported := range found.Imports {
			if below, internal := strings.CutPrefix(imported, "github.com/rdfsum/rdfsum/internal/"); internal {
				if importedTop, importedLayer := layerOf(below); importedTop != top && importedLayer >= layer {
					t.Errorf("%s imports %s, which is not below it", path, below)
				}
			}
		}
		return nil
	}))
}
