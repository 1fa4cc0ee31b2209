package rdfsum

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/tables"
)

// prefixTable ranks the reserved bindings first, then the given namespaces by name, then those that the graph's input declared.
func prefixTable(given map[string]string, graph tables.Graph, reserved ...prefix.Binding) (*prefix.Table, error) {
	var bindings []prefix.Binding
	for _, name := range slices.Sorted(maps.Keys(given)) {
		binding, err := prefix.New(name, given[name])
		if err != nil {
			return nil, fmt.Errorf("%w: --prefix is %q (%w); it must be NAME=IRI, such as ex=http://example.org/", ErrOption, name+"="+given[name], err)
		}
		bindings = append(bindings, binding)
	}
	return prefix.NewTable(reserved, bindings, graph.Prefixes), nil
}
