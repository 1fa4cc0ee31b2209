package export

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/outline"
	"github.com/rdfsum/rdfsum/summary/schema"
)

// What a diagram can show and still be read.
const (
	maxBoxes       = 20
	maxRows        = 8 // properties in a box
	maxArrows      = 36
	maxArrowLabels = 3
	maxNameLength  = 40
)

type diagram struct {
	prefixes *prefix.Table
	labels   *summary.Labels
	boxes    []box
	arrows   []arrow
}

// A box is a group, or a class that only a narrowed diagram's arrows lead to.
type box struct {
	schema.Group
	rows []schema.Usage
}

type arrow struct {
	from, to int
	triples  uint64
	labels   []string
}

// writeDOT writes a class diagram for Graphviz. One that is narrowed to some classes also shows those that they link to.
func writeDOT(w io.Writer, s Schema) {
	overview := s.Census.Overview(schema.Limits{Groups: maxBoxes, Twins: 1000, Properties: 100, Targets: 8, Bytes: 8 * memory.MiB})
	d, neighbours := diagram{prefixes: s.Prefixes, labels: s.Labels}, len(s.Census.Classes) > 0
	for _, group := range overview.Groups {
		d.boxes = append(d.boxes, box{Group: group})
	}
	for from, group := range overview.Groups {
		for _, usage := range group.Properties {
			if !d.link(from, usage, neighbours) {
				d.boxes[from].rows = append(d.boxes[from].rows, usage)
			}
		}
	}
	slices.SortStableFunc(d.arrows, func(a, b arrow) int { return cmp.Compare(b.triples, a.triples) })
	shown := d.arrows[:min(len(d.arrows), maxArrows)]

	caption := grouped(overview.Triples) + " triples, " + grouped(overview.Classes) + " classes."
	if leftOut := overview.Classes - d.classes(); leftOut > 0 {
		caption += " Classes left out: " + grouped(leftOut) + "."
	}
	if len(shown) < len(d.arrows) {
		caption += " Thinner arrows left out: " + grouped(len(d.arrows)-len(shown)) + "."
	}
	out := s.Tx.Job().Output(w)
	defer out.Close()
	out.Add(openDigraph("schema", caption))
	for number, b := range d.boxes {
		out.Add(fmt.Sprintf("  c%d [tooltip=\"%s\", label=<%s>]\n", number, escapeDOT(cmp.Or(b.Class, "no class")), d.table(b)))
	}
	for _, a := range shown {
		if more := len(a.labels) - maxArrowLabels; more > 0 {
			a.labels = append(a.labels[:maxArrowLabels], fmt.Sprintf("and %d more", more))
		}
		out.Add(fmt.Sprintf("  c%d -> c%d [label=<%s>]\n", a.from, a.to, strings.Join(a.labels, "<br/>")))
	}
	out.Add("}\n")
}

// classes counts those that the boxes name.
func (d *diagram) classes() (count uint64) {
	for _, b := range d.boxes {
		if b.Class != "" {
			count += 1 + uint64(len(b.Twins))
		}
	}
	return count
}

// link draws a property's arrows, up to a class that all its values have, and reports whether there were any.
func (d *diagram) link(from int, usage schema.Usage, neighbours bool) (linked bool) {
	for _, target := range usage.Targets {
		if target.Kind != schema.OfClass {
			continue
		}
		to := slices.IndexFunc(d.boxes, func(b box) bool { return b.Class == target.IRI })
		if to < 0 && neighbours && len(d.boxes) < maxBoxes {
			to, d.boxes = len(d.boxes), append(d.boxes, box{Group: schema.Group{Class: target.IRI}})
		} else if to < 0 {
			continue
		}
		at := slices.IndexFunc(d.arrows, func(a arrow) bool { return a.from == from && a.to == to })
		if at < 0 {
			at, d.arrows = len(d.arrows), append(d.arrows, arrow{from: from, to: to})
		}
		d.arrows[at].triples += target.Triples
		d.arrows[at].labels = append(d.arrows[at].labels, d.name(usage.Predicate)+" ("+grouped(target.Triples)+")")
		linked = true
		if target.Triples == usage.Triples {
			break
		}
	}
	return linked
}

func (d *diagram) table(b box) string {
	heading := "<i>no class</i>"
	if b.Class != "" {
		heading = "<b>" + d.name(b.Class) + "</b>"
	}
	if b.Nodes > 0 {
		heading += "  " + grouped(b.Nodes)
	}
	text := `<table border="1" color="#334155" cellborder="0" cellspacing="0" cellpadding="3">` +
		`<tr><td colspan="3" bgcolor="#dbeafe">` + heading + "</td></tr>"
	for _, twin := range b.Twins {
		text += "\n    " + `<tr><td colspan="3" bgcolor="#dbeafe">= <b>` + d.name(twin) + "</b></td></tr>"
	}
	if b.TwinsLeftOut > 0 {
		text += "\n    " + `<tr><td colspan="3" bgcolor="#dbeafe">= <i>` + grouped(b.TwinsLeftOut) + " more</i></td></tr>"
	}
	shown := b.rows[:min(len(b.rows), maxRows)]
	for _, usage := range shown {
		text += fmt.Sprintf("\n    "+`<tr><td align="left">%s</td><td align="left">%s</td><td align="right">%s</td></tr>`,
			d.name(usage.Predicate), d.targets(usage), escapeDOT(share(usage.Subjects, b.Nodes)))
	}
	if more := b.PropertiesLeftOut + uint64(len(b.rows)-len(shown)); more > 0 {
		text += "\n    " + `<tr><td colspan="3" align="left"><i>and ` + grouped(more) + " more</i></td></tr>"
	}
	return text + "</table>"
}

var targetNames = map[schema.TargetKind]string{schema.UntypedIRI: "IRI", schema.UntypedBlank: "blank node", schema.TripleTerm: "triple"}

// targets names the commonest.
func (d *diagram) targets(usage schema.Usage) string {
	if len(usage.Targets) == 0 {
		return "…"
	}
	first := usage.Targets[0]
	text := targetNames[first.Kind]
	if text == "" {
		text = d.name(first.IRI)
	}
	if first.Triples < usage.Triples {
		text += ", …"
	}
	return text
}

// name writes a term beside its label. With no prefix, it falls back on the IRI's last segment.
func (d *diagram) name(iri string) string {
	short, ok := d.prefixes.Shorten(iri)
	if !ok {
		short = strings.Trim(iri, "<>")
		short = short[strings.LastIndexAny(strings.TrimRight(short, "/#"), "/#")+1:]
	}
	if runes := []rune(short); len(runes) > maxNameLength {
		short = string(runes[:maxNameLength-1]) + "…"
	}
	return escapeDOT(besideLabel(short, outline.Term{Text: iri, Label: d.labels.Of(iri)}))
}

// escapeDOT makes text of a name, in quotes or in an HTML label. Graphviz reads entities and backslashes in both.
func escapeDOT(text string) string {
	return strings.ReplaceAll(html.EscapeString(term.Visible(text)), `\`, `\\`)
}

// openDigraph starts a diagram. The caption is not escaped, so it must hold no text from the data.
func openDigraph(name, caption string) string {
	return "digraph " + name + ` {
  graph [rankdir=LR, fontname="Helvetica", fontsize=12, label="` + caption + `"]
  node [shape=plain, fontname="Helvetica", fontsize=11]
  edge [color="#64748b", fontname="Helvetica", fontsize=10]
`
}
