package export

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/outline"
)

// What the diagram of an outline can show and still be read.
const (
	rowsInGroup      = 4
	labelsOnArrow    = 2
	arrowsBeyondTree = 20 // beside the thickest of each group
	maxPlaces        = 12
)

// A sketch is the diagram of an outline, in the user's text.
type sketch struct {
	shapes []sketchShape
	links  []sketchLink
}

// A sketchShape is a group, or a place: a namespace whose resources are no subjects.
type sketchShape struct {
	id, title string
	rows      []string
	isPlace   bool
}

type sketchLink struct {
	from, to string
	triples  uint64
	labels   []string
}

func sketchOf(o *outline.Outline, prefixes *prefix.Table) (s sketch) {
	n := newNamer(o, prefixes)
	places := map[string]string{}
	for _, g := range o.Groups {
		shape := sketchShape{id: "g" + strconv.Itoa(g.Number), title: fmt.Sprintf("#%d %s (%s)", g.Number, clip(g.Name, 48), grouped(g.Size))}
		for _, p := range g.Properties {
			if len(p.Targets) > 0 && p.Targets[0].Kind != outline.ToGroup && len(shape.rows) < rowsInGroup {
				shape.rows = append(shape.rows, n.labeled(p.Term)+" "+share(p.Nodes, g.Size))
			}
			for _, target := range p.Targets {
				if target.Kind == outline.ToNamespace && 50*target.Triples >= o.Triples && places[target.IRI] == "" && len(places) < maxPlaces {
					places[target.IRI] = "n" + strconv.Itoa(len(places)+1)
					s.shapes = append(s.shapes, sketchShape{id: places[target.IRI], title: n.namespace(target.IRI), isPlace: true})
				}
				if target.Kind == outline.ToGroup {
					s.link(shape.id, "g"+strconv.Itoa(target.Group), n.labeled(p.Term), target.Triples)
				} else if target.Kind == outline.ToNamespace && places[target.IRI] != "" {
					s.link(shape.id, places[target.IRI], n.labeled(p.Term), target.Triples)
				}
			}
		}
		s.shapes = append(s.shapes, shape)
	}
	s.thin()
	return s
}

func (s *sketch) link(from, to, label string, triples uint64) {
	at := len(s.links) - 1
	for at >= 0 && s.links[at].from == from && s.links[at].to != to {
		at--
	}
	if at < 0 || s.links[at].from != from {
		at, s.links = len(s.links), append(s.links, sketchLink{from: from, to: to})
	}
	link := &s.links[at]
	if link.triples += triples; 50*triples < link.triples {
		return // too thin to name
	}
	if len(link.labels) < labelsOnArrow {
		link.labels = append(link.labels, label+" "+grouped(triples))
	} else if len(link.labels) == labelsOnArrow {
		link.labels = append(link.labels, "…")
	}
}

// thin keeps the thickest links, and the thickest that ties each shape to another.
func (s *sketch) thin() {
	slices.SortStableFunc(s.links, func(a, b sketchLink) int { return cmp.Compare(b.triples, a.triples) })
	tied, seen := map[string]bool{}, 0
	s.links = slices.DeleteFunc(s.links, func(link sketchLink) bool {
		ties := link.from != link.to && (!tied[link.from] || !tied[link.to])
		if ties {
			tied[link.from], tied[link.to] = true, true
		}
		seen++
		return !ties && seen > arrowsBeyondTree
	})
}

func outlineCaption(o *outline.Outline) string {
	if len(o.Groups) == 0 {
		return "The graph is empty."
	}
	return count(int64(o.Triples), "triple") + " in " + count(int64(len(o.Groups)), "group") + ", with the thickest arrows between them."
}

func escapeAll(texts []string, escape func(string) string) (escaped []string) {
	for _, text := range texts {
		escaped = append(escaped, escape(text))
	}
	return escaped
}

func outlineDOT(j *job.Job, w io.Writer, o *outline.Outline, prefixes *prefix.Table) {
	s, out := sketchOf(o, prefixes), j.Output(w)
	defer out.Close()
	out.Add(openDigraph("outline", outlineCaption(o)))
	for _, shape := range s.shapes {
		if shape.isPlace {
			out.Add("  ", shape.id, ` [shape=ellipse, color="#64748b", label=<`, escapeDOT(shape.title), ">]\n")
			continue
		}
		out.Add("  ", shape.id, ` [label=<<table border="1" color="#334155" cellborder="0" cellspacing="0" cellpadding="3">`,
			`<tr><td bgcolor="#dbeafe"><b>`, escapeDOT(shape.title), "</b></td></tr>")
		for _, row := range shape.rows {
			out.Add("\n    ", `<tr><td align="left">`, escapeDOT(row), "</td></tr>")
		}
		out.Add("</table>>]\n")
	}
	for _, link := range s.links {
		out.Add("  ", link.from, " -> ", link.to, " [label=<", strings.Join(escapeAll(link.labels, escapeDOT), "<br/>"), ">]\n")
	}
	out.Add("}\n")
}

func outlineMermaid(j *job.Job, w io.Writer, o *outline.Outline, prefixes *prefix.Table) {
	s, out := sketchOf(o, prefixes), j.Output(w)
	defer out.Close()
	out.Add("flowchart LR\n  %% ", outlineCaption(o), "\n")
	if len(s.shapes) == 0 {
		out.Add(`  empty["`, outlineCaption(o), "\"]\n")
	}
	for _, shape := range s.shapes {
		if shape.isPlace {
			out.Add("  ", shape.id, `(["`, escapeMermaid(shape.title), "\"])\n")
		} else {
			rows := append([]string{"<b>" + escapeMermaid(shape.title) + "</b>"}, escapeAll(shape.rows, escapeMermaid)...)
			out.Add("  ", shape.id, `["`, strings.Join(rows, "<br/>"), "\"]\n")
		}
	}
	for _, link := range s.links {
		out.Add("  ", link.from, ` -->|"`, strings.Join(escapeAll(link.labels, escapeMermaid), "<br/>"), `"| `, link.to, "\n")
	}
}

// escapeMermaid writes all but letters, digits and a few harmless signs as entity codes. Mermaid reads HTML,
// Markdown, icons such as fa:fa-user, formulas and its own directives in a label.
func escapeMermaid(text string) string {
	var escaped strings.Builder
	for _, r := range term.Visible(text) {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" ,()…", r) {
			escaped.WriteRune(r)
		} else {
			escaped.WriteString("#" + strconv.Itoa(int(r)) + ";")
		}
	}
	return mermaidTriggers.Replace(escaped.String())
}

// mermaidTriggers breaks up what Mermaid finds in spite of entity codes: formulas, icons, \n, the marks that it
// puts in place of entity codes, and the statement "direction TB", which it reads even between quotes.
var mermaidTriggers = strings.NewReplacer(
	"#36;", "#36;<b></b>", // $
	"#58;fa#45;", "#58;<b></b>fa#45;", // :fa-
	"#92;", "#92;<b></b>", // backslash
	"ﬂ", "ﬂ<b></b>",
	"#182;", "#182;<b></b>", // ¶
	"direction ", "direction#32;",
)
