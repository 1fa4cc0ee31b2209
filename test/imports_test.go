package test

import (
	"go/build"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// layers has the module's folders. A package may import those on earlier lines, and those in its own folder.
const layers = `
	internal/job internal/rdf internal/testenv
	internal/extmem
	dictionary
	tables
	ingest kbisim
	summary
	export
	internal/engine
	internal/shell`

func layerOf(path string) (folder string, layer int) {
	for layer, line := range strings.Split(layers, "\n") {
		for folder := range strings.FieldsSeq(line) {
			if strings.HasPrefix(path+"/", folder+"/") {
				return folder, layer
			}
		}
	}
	return "", -1
}

func TestImportsRunOneWay(t *testing.T) {
	check(t, fs.WalkDir(os.DirFS(".."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || path == "." {
			return err
		}
		if slices.Contains([]string{".git", "beam", "bench", "cmd", "test", "testdata"}, path) {
			return fs.SkipDir
		}
		found, _ := build.ImportDir("../"+path, 0) // a folder of other files has no imports
		folder, layer := layerOf(path)
		if layer < 0 && len(found.GoFiles) > 0 {
			t.Errorf("%s is in no layer", path)
		}
		for _, imported := range found.Imports {
			if below, ours := strings.CutPrefix(imported, "github.com/rdfsum/rdfsum/"); ours {
				if importedFolder, importedLayer := layerOf(below); importedFolder != folder && importedLayer >= layer {
					t.Errorf("%s imports %s, which is not below it", path, below)
				}
			}
		}
		return nil
	}))
}
