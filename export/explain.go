package export

import (
	"iter"

	"github.com/rdfsum/rdfsum/summary/explain"
)

// Levels writes each block of a node, and under it a line for each part of the signature.
func (p *Explanation) Levels(e *explain.Explainer, node uint64, o *explain.Overview) {
	for level, block := range o.Blocks {
		p.linef("\nlevel %d  %s", level, blockText(block))
		if level > 0 {
			p.pairs(e.Pairs(level, node), o.Labeled)
		} else if o.Labeled {
			p.fullLabel(o.Node, e.Classes(node))
		}
	}
	if o.StableAt != nil {
		p.linef("\nStable at level %d: no higher level splits a block.", *o.StableAt)
	}
}

func (p *Explanation) fullLabel(node *explain.Node, classes iter.Seq[explain.Term]) {
	if !p.all || node.ClassesLeftOut == 0 {
		p.linef("  %s", node)
		return
	}
	for class := range classes {
		p.linef("  class %s", class)
	}
}

func (p *Explanation) pairs(pairs iter.Seq[explain.Pair], labeled bool) {
	const alignedLines = 200 // the table holds them in memory
	lines := 0
	for pair := range pairs {
		label, others := "", ""
		if labeled {
			label = p.label(pair.Example, lineWidth) + "\t"
		}
		if pair.Edges > 1 {
			others = " and " + count(pair.Edges-1, "other")
		}
		p.linef("  %s %s\t%s\t%s%s%s", arrowOf(pair.Direction), pair.Predicate, pair.IRI, label, pair.Example.Term, others)
		if lines++; lines%alignedLines == 0 {
			_ = p.table.Flush() // the job keeps the first error
		}
	}
	if lines == 0 {
		p.linef("  no edges to follow")
	}
}

// Comparison writes the verdict, the path, and the blocks that bear them out.
func (p *Explanation) Comparison(c *explain.Comparison) {
	a, b := c.Nodes[0].Term, c.Nodes[1].Term
	switch {
	case c.PartsAt != nil:
		p.linef("%s and %s part at level %d.", a, b, *c.PartsAt)
	case c.StableAt != nil:
		p.linef("%s and %s never part:\nthey share a block at level %d, and no higher level splits one.", a, b, *c.StableAt)
	case c.NeverPart:
		p.linef("%s and %s never part: they are the same node.", a, b)
	default:
		p.linef("%s and %s do not part up to level %d.\nA higher level may part them; --k full tells.", a, b, c.K)
	}
	if c.PartsAt != nil {
		p.linef("")
		p.path(c, 8)
	}
	p.linef("")
	for i := range p.ends(len(c.Levels), 6, "level") {
		if level := c.Levels[i]; level.Blocks[0] == level.Blocks[1] {
			p.linef("level %d\t%s\tboth", level.Level, blockText(level.Blocks[0]))
		} else {
			p.linef("level %d\t%s\t%s\n\t%s\t%s", level.Level, blockText(level.Blocks[0]), p.term(a, 40), blockText(level.Blocks[1]), p.term(b, 40))
		}
	}
}

func (p *Explanation) path(c *explain.Comparison, mostSteps int) {
	for i := range p.ends(len(c.Path), mostSteps, "step") {
		p.step(i+1, c.Path[i])
	}
	if c.Labels == nil {
		return
	}
	p.linef("They differ in class or datatype:")
	for _, node := range c.Labels.Nodes {
		p.linef("    %s\t%s", p.term(node.Term, 50), p.label(node, 64))
	}
	if first, second := c.Labels.Nodes[0], c.Labels.Nodes[1]; len(first.Classes) > 1 || len(second.Classes) > 1 {
		p.linef("  Only %s has the class %s.", first.Term, c.Labels.Class)
	}
}

func (p *Explanation) step(number int, step explain.Step) {
	triple := func(near, far explain.Term) {
		if step.Direction == explain.Incoming {
			near, far = far, near
		}
		p.linef("    %s %s %s .", near, step.Predicate, far)
	}
	p.linef("Step %d: %s has the %s edge", number, step.From, step.Direction)
	triple(step.From, step.To)
	if step.Answer == nil {
		p.linef("  but %s has no %s %s edge.", step.Other, step.Direction, step.Predicate)
		return
	}
	p.linef("  but no such edge of %s ends in the same block of level %d. The closest is", step.Other, step.Level-1)
	triple(step.Other, *step.Answer)
}
