package rdfsum

import (
	"context"
	"fmt"
	"io"

	"github.com/rdfsum/rdfsum/export"
	"github.com/rdfsum/rdfsum/internal/engine/option"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/explain"
	"github.com/rdfsum/rdfsum/tables"
)

// ExplainOptions say what is explained, and how.
type ExplainOptions struct {
	// Terms are one or two nodes, each in N-Triples spelling, a bare IRI or a prefixed name.
	Terms []string
	Model Model
	// K is the highest level, from 0 to MaxK, or FullK.
	K int
	// Prefixes are namespaces by name. They rank before those of the input and the well-known ones.
	Prefixes map[string]string
	// JSON asks for JSON in place of text.
	JSON bool
}

// Explain computes and keeps the missing levels. For one term it then writes its block, size and signature
// at each level. For two, it writes the first level at which they part, and a shortest path that shows why.
func (s *Store) Explain(ctx context.Context, w io.Writer, options ExplainOptions) (PartitionReport, error) {
	var report PartitionReport
	if len(options.Terms) != 1 && len(options.Terms) != 2 {
		return report, fmt.Errorf("%w: explain takes one term or two, not %d", ErrOption, len(options.Terms))
	}
	err := s.runOnGraph(ctx, func(tx *tables.Tx) error {
		names, err := s.names(tx, options.Prefixes, hasNode)
		if err != nil {
			return err
		}
		prefixes := names.Prefixes
		nodes, err := findNodes(tx, options.Terms, prefixes) // first, so that a typo costs no levels
		if err != nil {
			return err
		}
		var levels tables.Partition
		if levels, report, err = s.partition(tx, options.Model, options.Prefixes, options.K); err != nil {
			return err
		}
		explainer := explain.New(tx, levels, report.K, report.StableAt)
		defer explainer.Close()
		switch j := tx.Job(); {
		case len(nodes) == 1 && options.JSON:
			export.ProfileJSON(j, w, explainer.Profile(nodes[0]))
		case len(nodes) == 1:
			export.ProfileText(j, w, explainer.Profile(nodes[0]), prefixes)
		case options.JSON:
			export.ComparisonJSON(j, w, explainer.Compare(nodes[0], nodes[1]))
		default:
			export.ComparisonText(j, w, explainer.Compare(nodes[0], nodes[1]), prefixes)
		}
		return nil
	})
	return report, err
}

func findNodes(tx *tables.Tx, texts []string, prefixes *prefix.Table) ([]uint64, error) {
	inspector := summary.NewInspector(tx, tables.Partition{})
	defer inspector.Close()
	var nodes []uint64
	for _, text := range texts {
		readings, err := option.Readings(text, prefixes)
		if err != nil {
			return nil, fmt.Errorf("%w: the term is %q (%w); it must be a full IRI, a name with a known prefix, or a term as dump writes it",
				ErrOption, text, err)
		}
		node, err := explain.Find(inspector, readings, option.Remedy(text, readings[0]))
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, nil
}
