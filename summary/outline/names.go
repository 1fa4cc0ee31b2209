package outline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	score float64
}

func newMark(name string, inGroup, size, inAll float64) mark {
	return mark{name, inGroup / size, 2 * inGroup / (size + max(inAll, inGroup))}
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
			name, own = nameByStructure(own, leading)
		}
		// A larger group keeps the plain name.
		for k := 0; taken[name] && k < min(len(own), 1); k++ {
			name += " with " + own[k].name
		}
		if taken[name] {
			name += fmt.Sprintf(" (%d)", group.Number)
		}
		group.Name, taken[name] = name, true
	}
}

// stepMarks returns the predicates of a group's edges and of those that lead to it, the most telling first.
func (r *Reader) stepMarks(f *features, shares []float32, size uint64) (own, leading []mark) {
	const leastCoverage = 0.25
	var marks [2][]mark
	for feature, share := range shares {
		if predicate, side := tables.SplitStep(f.steps[feature].item); share >= leastCoverage || feature == slices.Index(shares, slices.Max(shares)) {
			name := r.term(r.predicates, predicate).clipped().Name()
			marks[side] = append(marks[side], newMark(name, float64(share)*float64(size), float64(size), float64(f.steps[feature].count)))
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
		return sortMarks(slices.DeleteFunc(marks, func(m mark) bool { return m.coverage < most }))[0].name
	}
	if len(marks) == 1 || marks[1].coverage < marks[0].coverage/4 {
		return marks[0].name + " and the like"
	}
	names := distinctNames(marks, 2)
	return strings.Join(names, ", ") + " and the like"
}

// nameByStructure returns a name, and the properties that it has not used.
func nameByStructure(own, leading []mark) (name string, rest []mark) {
	name, count := "things", 3
	if len(leading) > 0 && leading[0].coverage >= 0.5 && leading[0].score >= 0.5 {
		name, count = "values of "+leading[0].name, 2
	}
	if len(own) == 0 {
		return name, nil
	}
	return name + " with " + strings.Join(distinctNames(own, count), ", "), own[min(count, len(own)):]
}

func distinctNames(marks []mark, limit int) (names []string) {
	for _, m := range marks {
		if len(names) < limit && !slices.Contains(names, m.name) {
			names = append(names, m.name)
		}
	}
	return names
}
