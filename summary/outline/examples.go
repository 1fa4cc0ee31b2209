package outline

import (
	"cmp"
	"sync"

	"github.com/rdfsum/rdfsum/internal/extmem/cache"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/summary/internal/top"
	"github.com/rdfsum/rdfsum/tables"
)

// An exemplar is a subject that may serve as an example. One with more triples is better known, and has more to show.
type exemplar struct{ node, blank, degree uint64 }

// exemplars are the best subjects of a group, and the best that has each of its commonest properties.
type exemplars struct {
	members     *top.List[exemplar]
	byPredicate map[uint64]*exemplar // by rank; of degree 0 until one is found
}

func (t *termOrder) compareExemplars(a, b exemplar) int {
	if a.blank != b.blank || a.degree != b.degree {
		return cmp.Or(cmp.Compare(min(b.degree, 1), min(a.degree, 1)), cmp.Compare(a.blank, b.blank), cmp.Compare(b.degree, a.degree))
	}
	return t.compare(a.node, b.node)
}

func (o *Outline) newExemplars(order *termOrder) []exemplars {
	all := make([]exemplars, len(o.Groups))
	for i, g := range o.Groups {
		all[i] = exemplars{top.New(maxExamples, order.compareExemplars), map[uint64]*exemplar{}}
		for _, p := range g.Properties {
			all[i].byPredicate[p.predicate] = &exemplar{}
		}
	}
	return all
}

func (e *exemplar) improve(order *termOrder, other exemplar) {
	if other.degree > 0 && order.compareExemplars(other, *e) < 0 {
		*e = other
	}
}

func (o *Outline) findExamples() {
	v, best := o.view, o.newExemplars(o.order)
	var mutex sync.Mutex
	o.scanAll(v.Job.Meter.Begin("finding examples", "nodes", int64(v.Nodes)), func(_ int, s *scanner, ranges job.Ranges) {
		found := o.scanExemplars(s, ranges)
		mutex.Lock()
		defer mutex.Unlock()
		for i := range found {
			for _, member := range found[i].members.Sorted() {
				best[i].members.Add(member)
			}
			for predicate, subject := range found[i].byPredicate {
				best[i].byPredicate[predicate].improve(o.order, *subject)
			}
		}
	})
	triples, kinds := v.NodeCursor(), o.kinds.Cursor()
	for i := range o.Groups {
		g := &o.Groups[i]
		for _, member := range best[i].members.Sorted() {
			g.Examples = append(g.Examples, o.termOf(member.node))
		}
		for k := range g.Properties {
			if p := &g.Properties[k]; best[i].byPredicate[p.predicate].degree > 0 {
				p.Example = o.exampleValue(triples, kinds, best[i].byPredicate[p.predicate].node, p.predicate)
			}
		}
	}
}

func (o *Outline) scanExemplars(s *scanner, ranges job.Ranges) []exemplars {
	order := &termOrder{o.order.firstAdded, s.terms, cache.New[string](1024)}
	found, groups := o.newExemplars(order), o.values.Cursor()
	var group *exemplars // of the subject being read
	var held []*exemplar // for the properties that it has
	s.triples = func(side tables.Side, batch []tables.Edge) {
		if value := groups.At(batch[0].Node); side == tables.Incoming || !o.coding.isGroup(value) {
			return
		} else if number := o.numbers[value-firstGroup]; number > 0 {
			group = &found[number-1]
		}
		for i, t := range batch {
			if group == nil || i > 0 && t.Predicate == batch[i-1].Predicate {
				continue
			}
			if e := group.byPredicate[o.predicates.Rank(t.Predicate)]; e != nil && (len(held) == 0 || held[len(held)-1] != e) {
				held = append(held, e)
			}
		}
	}
	for start, end := range ranges {
		s.scan(start, end, func(n *node) {
			if group == nil {
				return
			}
			subject := exemplar{node: n.id, degree: n.degree[tables.Outgoing] + n.degree[tables.Incoming]}
			if n.kind == tables.KindBlank {
				subject.blank = 1
			}
			group.members.Add(subject)
			for _, e := range held {
				e.improve(order, subject)
			}
			group, held = nil, held[:0]
		})
	}
	return found
}

// exampleValue returns the value of a subject that tells most: one in the reader's language, and no blank node.
func (o *Outline) exampleValue(triples tables.NodeCursor, kinds *rows.Cursor[uint64], subject, predicate uint64) Term {
	var best, lastKind uint64
	bestFit, fit := summary.OtherLanguage+1, summary.NoLanguage
	for edge := range triples.EdgesOf(subject, tables.Outgoing) {
		if o.predicates.Rank(edge.Predicate) != predicate {
			continue
		}
		kind := kinds.At(edge.Neighbor)
		if kind != lastKind {
			lastKind, fit = kind, o.labels.Fit(o.order.terms.Key(edge.Neighbor))
		}
		if kind != tables.KindBlank && (fit < bestFit || fit == bestFit && o.order.compare(edge.Neighbor, best) < 0) {
			best, bestFit = edge.Neighbor, fit
		}
	}
	if bestFit > summary.OtherLanguage {
		return Term{}
	}
	return o.termOf(best)
}

func (o *Outline) termOf(node uint64) Term {
	text := summary.ClippedTerm(o.order.terms, node)
	return Term{text, o.labels.Of(text)}
}
