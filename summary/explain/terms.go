package explain

import (
	"fmt"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
)

// Find returns the node of the first reading that is one. The remedy is for a term that the graph lacks.
func Find(inspector *summary.Inspector, readings []string, remedy string) (uint64, error) {
	for _, reading := range readings {
		if node, found := inspector.Find([]byte(reading)); found {
			return node, nil
		}
	}
	for _, reading := range readings {
		if _, found := inspector.Predicates.Find(reading); found {
			return 0, fmt.Errorf("%s: known only as a predicate, so it has no block; name a subject or an object", term.Clip([]byte(reading)))
		}
	}
	return 0, fmt.Errorf("%s: not in the graph; %s", term.Clip([]byte(readings[0])), remedy)
}
