package export

import (
	"slices"

	"github.com/rdfsum/rdfsum/summary/schema"
)

// untypedShape names the shape that every subject with no class conforms to.
const untypedShape = "<urn:rdfsum:untyped>"

// shapeIRI names a shape alike in SHACL and ShEx.
func shapeIRI(shape schema.Shape) string {
	if shape.Class != "" {
		return under("shape", shape.Class)
	}
	return "<urn:rdfsum:untyped:" + shape.Set.String() + ">"
}

// A figure is a count that annotates a shape or a constraint.
type figure struct{ name, value string }

func figuresOf(constraint schema.Constraint, shape schema.Shape) []figure {
	return []figure{
		{"rdfsum:support", number(constraint.Subjects)},
		{"rdfsum:confidence", ratio(constraint.Subjects, shape.Nodes)},
		{"rdfsum:triples", number(constraint.Triples)},
	}
}

// unconstrained returns the predicates that a closed shape allows with no constraint of their own.
func unconstrained(census *schema.Census, shape schema.Shape) []string {
	predicates := slices.Clone(census.Model.IgnoredPredicates)
	if shape.Class != "" {
		predicates = append(predicates, census.Model.TypePredicates...)
	}
	slices.Sort(predicates)
	return slices.Compact(predicates)
}
