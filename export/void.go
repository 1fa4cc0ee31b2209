package export

import (
	"io"
	"iter"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/schema"
)

// VoID writes the counts of a census as Turtle.
func VoID(j *job.Job, w io.Writer, census *schema.Census, prefixes *prefix.Table) {
	v, totals := voidWriter{newDocument(j, prefixes, "rdfsum", "void", "void-ext"), census}, census.Totals
	v.write("\nrdfsum:dataset a void:Dataset",
		" ;\n  void:triples ", number(totals.Triples), " ;\n  void:entities ", number(totals.Typed),
		" ;\n  void:classes ", number(totals.Classes), " ;\n  void:properties ", number(totals.Predicates),
		" ;\n  void:distinctSubjects ", number(totals.Subjects), " ;\n  void:distinctObjects ", number(totals.Objects))
	v.writeDatatypes(census.AllTargets(), "\n  ")
	v.writeProperties(census.Whole())
	for shape := range census.Shapes {
		v.write(" ;\n  void:classPartition ", v.partition(shape.Class))
	}
	v.write(" .\n")

	for shape := range census.Shapes {
		v.write("\n", v.partition(shape.Class), " a void:Dataset ;\n  void:class ", v.name(shape.Class),
			" ;\n  void:entities ", number(shape.Nodes), " ;\n  void:triples ", number(shape.Triples))
		v.writeProperties(shape)
		v.writeLinksets(shape)
		v.write(" .\n")
	}
	v.finish(w, turtlePrefix)
}

type voidWriter struct {
	*document
	census *schema.Census
}

func (v voidWriter) partition(class string) string { return v.name(under("class", class)) }

func (v voidWriter) writeProperties(shape schema.Shape) {
	for p := range v.census.Properties(shape) {
		v.write(" ;\n  void:propertyPartition [\n    void:property ", v.name(p.IRI),
			" ;\n    void:triples ", number(p.Triples), " ; void:distinctSubjects ", number(p.Subjects))
		if shape.Class == "" {
			v.write(" ; void:distinctObjects ", number(p.Objects))
		}
		v.writeDatatypes(v.census.Targets(p), "\n    ")
		v.write("\n  ]")
	}
}

func (v voidWriter) writeDatatypes(targets iter.Seq[schema.Target], newLine string) {
	for target := range targets {
		if target.Kind == schema.OfDatatype {
			v.write(" ;", newLine, "void-ext:datatypePartition [ void-ext:datatype ", v.name(target.IRI), " ; void:triples ", number(target.Triples), " ]")
		}
	}
}

// writeLinksets names the class of a target whose partition the options leave out.
func (v voidWriter) writeLinksets(shape schema.Shape) {
	for p := range v.census.Properties(shape) {
		for target := range v.census.Targets(p) {
			if target.Kind != schema.OfClass {
				continue
			}
			objects := v.partition(target.IRI)
			if !v.census.HasShape(target.IRI) {
				objects = "[ void:class " + v.name(target.IRI) + " ]"
			}
			v.write(" ;\n  void:subset [\n    a void:Linkset ; void:linkPredicate ", v.name(p.IRI), " ; void:triples ", number(target.Triples),
				" ;\n    void:subjectsTarget ", v.partition(shape.Class), " ;\n    void:objectsTarget ", objects, "\n  ]")
		}
	}
}
