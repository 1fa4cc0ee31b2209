package export

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary/outline"
)

// maxOutlineText is what a terminal's scrollback or a prompt takes with ease.
const maxOutlineText = 16 * memory.KiB

// A textLine is a group's heading or one of its properties.
type textLine struct {
	group, property int // -1 for the heading
	// Lines are chosen by tier, and then by the triples that they stand for.
	tier    int
	triples uint64
}

// outlineText writes as many lines as fit: first each group's heading, then its main properties, then the others by their triples.
func outlineText(j *job.Job, w io.Writer, o *outline.Outline, prefixes *prefix.Table) {
	const headingsFirst = 60 // beyond them, properties of large groups say more than headings of small ones
	var lines []textLine
	for i, g := range o.Groups {
		lines = append(lines, textLine{i, -1, 2 * min(i/headingsFirst, 1), math.MaxUint64})
		for k, p := range g.Properties {
			tier := 2
			if i < headingsFirst && 100*p.Triples >= o.Triples || k < 2 && i < headingsFirst/3 {
				tier = 1
			}
			lines = append(lines, textLine{i, k, tier, p.Triples})
		}
		if i >= headingsFirst {
			lines[len(lines)-len(g.Properties)-1].triples = g.Triples
		}
	}
	slices.SortStableFunc(lines, func(a, b textLine) int { return cmp.Or(cmp.Compare(a.tier, b.tier), cmp.Compare(b.triples, a.triples)) })
	tooMany := sort.Search(len(lines)+1, func(count int) bool { return len(renderOutline(o, prefixes, lines[:count])) > maxOutlineText })
	out := j.Output(w)
	defer out.Close()
	out.Add(renderOutline(o, prefixes, lines[:max(tooMany-1, 0)]))
}

func renderOutline(o *outline.Outline, prefixes *prefix.Table, lines []textLine) string {
	if len(o.Groups) == 0 {
		return "The graph is empty: it has no triples, and so no groups.\n"
	}
	lines = slices.SortedFunc(slices.Values(lines), func(a, b textLine) int { return cmp.Or(a.group-b.group, a.property-b.property) })
	p := &outlinePrinter{namer: newNamer(o, prefixes), triples: o.Triples}
	var shown uint64
	groups := 0
	for len(lines) > 0 {
		g := &o.Groups[lines[0].group]
		p.heading(g)
		shown, groups = shown+g.ClassTriples, groups+1
		listed := uint64(0)
		for lines = lines[1:]; len(lines) > 0 && lines[0].property >= 0; lines = lines[1:] {
			property := &g.Properties[lines[0].property]
			p.property(g, property)
			shown, listed = shown+property.Triples, listed+1
		}
		if more := g.PropertyCount - listed; more > 0 && listed > 0 {
			p.line("        and " + grouped(more) + " more")
		}
	}
	if more := len(o.Groups) - groups; more > 0 {
		p.line("")
		p.line("And " + count(int64(more), "smaller group") + ".")
	}
	if len(p.used) > 0 {
		p.line("")
	}
	for _, name := range slices.Sorted(maps.Keys(p.used)) {
		p.line("PREFIX " + name + ": <" + p.used[name] + ">")
	}
	return fmt.Sprintf("%s about %s, in %s. This shows %s of the triples.\n", count(int64(o.Triples), "triple"),
		count(int64(o.Subjects), "subject"), count(int64(len(o.Groups)), "group"), share(max(shown, 1), max(o.Triples, 1))) +
		"Each property has the share of the group that has it, ×usual (≤most) values if any has several, → what they are, and an example.\n" +
		p.text.String()
}

type outlinePrinter struct {
	*namer
	text    strings.Builder
	triples uint64
}

// line is the one way to the text, so that nothing in a label can start a line or steer a terminal.
func (p *outlinePrinter) line(text string) { p.text.WriteString(term.Visible(text) + "\n") }

func (p *outlinePrinter) heading(g *outline.Group) {
	heading := fmt.Sprintf("#%d %s: %s", g.Number, clip(g.Name, 90), count(int64(g.Size), "subject"))
	if len(g.Namespaces) > 0 && 2*g.Namespaces[0].Nodes > g.Size {
		if g.Namespaces[0].Nodes < g.Size {
			heading += ", " + share(g.Namespaces[0].Nodes, g.Size)
		}
		heading += " in " + p.namespace(g.Namespaces[0].IRI)
	}
	p.line("")
	p.line(heading)
	// A small group gets less room.
	room := 1
	if 200*g.Triples >= p.triples {
		room = 3
	}
	var classes, examples []string
	for _, class := range g.Classes[:min(len(g.Classes), room+1)] {
		if text := p.labeled(class.Term); class.Nodes < g.Size {
			classes = append(classes, text+" "+share(class.Nodes, g.Size))
		} else {
			classes = append(classes, text)
		}
	}
	if more := g.ClassCount - uint64(len(classes)); more > 0 {
		classes = append(classes, "and "+grouped(more)+" more")
	}
	if len(classes) > 0 {
		p.line("   a " + strings.Join(classes, ", "))
	}
	for _, example := range g.Examples[:min(len(g.Examples), room, 2)] {
		if example.Label != "" || !strings.HasPrefix(example.Text, "_:") { // a blank node's label tells nothing
			examples = append(examples, p.example(example))
		}
	}
	if len(examples) > 0 {
		p.line("   e.g. " + strings.Join(examples, ", "))
	}
}

func (p *outlinePrinter) property(g *outline.Group, property *outline.Property) {
	text := fmt.Sprintf("   %4s %s", share(property.Nodes, g.Size), p.labeled(property.Term))
	if property.Usual < property.Most {
		text += " ×" + grouped(property.Usual) + " (≤" + grouped(property.Most) + ")"
	} else if property.Most > 1 {
		text += " ×" + grouped(property.Most)
	}
	// A property with much of the graph's triples gets a line for each further target.
	const targetsInLine = 2
	listAll := 10*property.Triples >= p.triples && len(property.Targets) > targetsInLine
	var targets []string
	rest := property.Triples
	for i, target := range property.Targets {
		if i >= targetsInLine && !listAll || i > 0 && 200*target.Triples < property.Triples {
			break
		}
		rest -= target.Triples
		if targets = append(targets, p.target(target)); target.Triples < property.Triples {
			targets[i] += " " + share(target.Triples, property.Triples)
		}
	}
	if 100*rest >= property.Triples {
		targets = append(targets, "others "+share(rest, property.Triples))
	}
	var example string
	if property.Example.Text != "" {
		example = ", e.g. " + p.example(property.Example)
	}
	if !listAll || len(targets) <= targetsInLine {
		p.line(text + " → " + strings.Join(targets, ", ") + example)
		return
	}
	p.line(text + example)
	for _, target := range targets {
		p.line("          → " + target)
	}
}
