package ingest

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rdfsum/rdfsum/ingest/input"
)

// nameOf says what to call the graph of some inputs. It has no part of a path but the last, as pages get published.
func nameOf(paths []string) string {
	const maxNamed = 2
	var names []string
	for _, path := range paths[:min(len(paths), maxNamed)] {
		if path == input.StandardInput {
			path = "standard input"
		} else if absolute, err := filepath.Abs(path); err == nil { // gives "." a name
			path = absolute
		}
		names = append(names, filepath.Base(path))
	}
	if more := len(paths) - maxNamed; more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), more)
	}
	return strings.Join(names, " and ")
}
