package outline

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/tables"
)

// Name returns what to call a class or a predicate: its label, or else the last part of its IRI.
func (t Term) Name() string {
	if t.Label != "" {
		return t.Label
	}
	iri := strings.TrimRight(strings.Trim(t.Text, "<>"), "/#")
	return iri[strings.LastIndexAny(iri, "/#:")+1:]
}

// A mark is a class or a predicate that may name a group.
type mark struct {
	name     string
	coverage float64 // the part of the group that has it
	// score is high if most of the group has it, and few others do. It is the harmonic mean of the two.
	score      float64
	givesClass bool
}

// identifier matches a name that tells a person little, such as Q5 or Object100002684.
var identifier = regexp.MustCompile(`[0-9]{3}|^[A-Z_]?[0-9]+$`)

func newMark(name string, inGroup, size, inAll float64) mark {
	m := mark{name: name, coverage: inGroup / size, score: 2 * inGroup / (size + max(inAll, inGroup))}
	if identifier.MatchString(name) {
		m.score /= 2
	}
	return m
}

func sortMarks(marks []mark) []mark {
	slices.SortStableFunc(marks, func(a, b mark) int { return cmp.Compare(b.score, a.score) })
	return marks
}

// nameGroups names each group after its class, else the predicate that leads to it, and the properties that mark it.
func (o *Outline) nameGroups(f *features, g *grouping) {
	classSizes, r, taken := map[string]uint64{}, o.Reader(), map[string]bool{}
	for _, group := range o.Groups {
		for _, class := range group.Classes {
			classSizes[class.Text] += class.Nodes
		}
	}
	for i := range o.Groups {
		group := &o.Groups[i]
		own, leading := r.stepMarks(f, g.shares[slices.Index(o.numbers, group.Number)], group.Size)
		name := nameByClass(group, classSizes)
		if name == "" {
			name, own = nameByStructure(group, own, leading)
		}
		if taken[name] { // a larger group keeps the plain name
			name = qualify(name, group, own)
		}
		if taken[name] {
			name += fmt.Sprintf(" (%d)", group.Number)
		}
		group.Name, taken[name] = name, true
	}
}

// isInstanceOf tells the predicate that gives classes in Wikibase.
func isInstanceOf(predicate Term) bool { return strings.HasSuffix(predicate.Text, "/prop/direct/P31>") }

// qualify adds a further class or property to a name.
func qualify(name string, group *Group, own []mark) string {
	second := slices.IndexFunc(group.Classes, func(c Class) bool { return !strings.Contains(name, c.Name()) && 10*c.Nodes >= group.Size })
	switch {
	case second > 0:
		return name + ", often " + group.Classes[second].Name()
	case len(own) == 0:
		return name
	case strings.Contains(name, " with "):
		return name + ", " + own[0].name
	}
	return name + " with " + own[0].name
}

// stepMarks returns the predicates of a group's edges and of those that lead to it, the most telling first.
func (r *Reader) stepMarks(f *features, shares []float32, size uint64) (own, leading []mark) {
	const leastCoverage = 0.25
	var marks [2][]mark
	commonest := slices.Index(shares, slices.Max(append(shares, 0)))
	for feature, share := range shares {
		if predicate, side := tables.SplitStep(f.steps[feature].item); share >= leastCoverage || share > 0 && feature == commonest {
			t := r.term(r.predicates, predicate).clipped()
			m := newMark(t.Name(), float64(share)*float64(size), float64(size), float64(f.steps[feature].count))
			if m.givesClass = t.Text == term.RDFType || isInstanceOf(t); !m.givesClass || side == tables.Incoming {
				marks[side] = append(marks[side], m)
			}
		}
	}
	return sortMarks(marks[tables.Outgoing]), sortMarks(marks[tables.Incoming])
}

// nameByClass names a group after a class that most of it has, or after its commonest if it is a mix of classes.
func nameByClass(group *Group, classSizes map[string]uint64) string {
	var marks []mark
	for _, class := range group.Classes {
		marks = append(marks, newMark(class.Name(), float64(class.Nodes), float64(group.Size), float64(classSizes[class.Text])))
	}
	if len(marks) == 0 || 3*group.ClassTriples < group.Size {
		return ""
	}
	const most = 0.7
	if marks[0].coverage >= most {
		marks = sortMarks(slices.DeleteFunc(marks, func(m mark) bool { return m.coverage < most }))
		asGood := slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return m.score < 0.97*marks[0].score })
		return strings.Join(distinctNames(asGood, 2), " and ")
	}
	if 4*group.Classes[0].Nodes >= 3*group.ClassTriples { // the others have no class
		return marks[0].name
	}
	if len(marks) == 1 || marks[1].coverage < marks[0].coverage/4 {
		return marks[0].name + " and the like"
	}
	return strings.Join(distinctNames(marks, 2), ", ") + " and the like"
}

// nameByStructure returns a name, and the properties that it has not used.
func nameByStructure(group *Group, own, leading []mark) (name string, rest []mark) {
	name, count := "things with ", 3
	if at := slices.IndexFunc(group.Properties, func(p Property) bool {
		return p.typical && p.Example.Label != "" && isInstanceOf(p.Term)
	}); at >= 0 {
		return group.Properties[at].Example.Label, own
	}
	if len(leading) > 0 && leading[0].coverage >= 0.5 && leading[0].givesClass {
		name, count = "classes with ", 2
	} else if len(leading) > 0 && leading[0].coverage >= 0.5 && leading[0].score >= 0.25 {
		name, count = "values of "+leading[0].name+", with ", 2
		own = slices.DeleteFunc(own, func(m mark) bool { return m.name == leading[0].name })
	}
	if len(own) == 0 && count == 3 {
		return "other things", nil
	} else if len(own) == 0 {
		return strings.TrimSuffix(strings.TrimSuffix(name, " with "), ","), nil
	}
	return name + strings.Join(distinctNames(own, count), ", "), own[min(count, len(own)):]
}

func distinctNames(marks []mark, limit int) (names []string) {
	for _, m := range marks {
		if len(names) < limit && !slices.Contains(names, m.name) {
			names = append(names, m.name)
		}
	}
	return names
}
