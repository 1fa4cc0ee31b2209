package export

import (
	"io"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/summary/explain"
)

// ProfileText writes each level's block, and under it a line for each part of the signature.
func ProfileText(j *job.Job, w io.Writer, profile *explain.Profile, prefixes *prefix.Table) {
	p := newPrinter(j, w, prefixes)
	defer p.finish()
	p.linef("%s", p.term(profile.Node.Term))
	for _, level := range profile.Levels {
		p.linef("\nlevel %d  %s", level.Level, blockText(level.Block))
		switch {
		case level.Level > 0 && len(level.Pairs) == 0:
			p.linef("  no edges to follow")
		case level.Level == 0 && profile.Labeled:
			p.linef("  %s", p.label(profile.Node))
		}
		for _, pair := range level.Pairs {
			p.pair(pair, profile.Labeled)
		}
		if level.PairsLeftOut > 0 {
			p.linef("  %s left out", count(level.PairsLeftOut, "more pair"))
		}
	}
	if profile.StableAt != nil {
		p.linef("\nStable at level %d: no higher level splits a block.", *profile.StableAt)
	}
}

func (p *printer) pair(pair explain.Pair, labeled bool) {
	arrow, label, ends := "->", "", p.term(pair.Example.Term)
	if pair.Direction == explain.Incoming {
		arrow = "<-"
	}
	if labeled {
		label = p.label(pair.Example) + "\t"
	}
	if pair.Edges > 1 {
		ends += " and " + count(pair.Edges-1, "other")
	}
	p.linef("  %s %s\t%s\t%s%s", arrow, p.term(pair.Predicate), pair.IRI, label, ends)
}

// ComparisonText writes the verdict, the blocks that bear it out, and the path.
func ComparisonText(j *job.Job, w io.Writer, c *explain.Comparison, prefixes *prefix.Table) {
	p := newPrinter(j, w, prefixes)
	defer p.finish()
	a, b := p.term(c.Nodes[0].Term), p.term(c.Nodes[1].Term)
	switch {
	case c.PartsAt != nil:
		p.linef("%s and %s part at level %d.", a, b, *c.PartsAt)
	case c.StableAt != nil:
		p.linef("%s and %s never part: they share a block at level %d, and no higher level splits one.", a, b, *c.StableAt)
	case c.NeverPart:
		p.linef("%s and %s never part: they are the same node.", a, b)
	default:
		p.linef("%s and %s do not part up to level %d. A higher level may part them; --k full tells.", a, b, c.K)
	}
	p.linef("")
	for _, level := range c.Levels {
		if level.Blocks[0] == level.Blocks[1] {
			p.linef("level %d\t%s\tboth", level.Level, blockText(level.Blocks[0]))
		} else {
			p.linef("level %d\t%s\t%s\n\t%s\t%s", level.Level, blockText(level.Blocks[0]), a, blockText(level.Blocks[1]), b)
		}
	}
	for i, step := range c.Path {
		p.step(i+1, step)
	}
	if c.Labels != nil {
		p.labels(c.Labels)
	}
}

func (p *printer) step(number int, step explain.Step) {
	predicate, to, other := p.term(step.Predicate), p.term(step.To), p.term(step.Other)
	triple := func(near, far string) {
		if step.Direction == explain.Incoming {
			near, far = far, near
		}
		p.linef("    %s %s %s .", near, predicate, far)
	}
	from := p.term(step.From)
	p.linef("\nStep %d: %s has the %s edge", number, from, step.Direction)
	triple(from, to)
	if step.Answer == nil {
		p.linef("  but %s has no %s %s edge.", other, step.Direction, predicate)
		return
	}
	reaches := "reaches"
	if step.Direction == explain.Incoming {
		reaches = "comes from"
	}
	p.linef("  No %s %s edge of %s %s the level %d block of %s. None comes closer than", step.Direction, predicate, other, reaches, step.Level-1, to)
	triple(other, p.term(*step.Answer))
}

func (p *printer) labels(difference *explain.LabelDifference) {
	p.linef("\nThe labels differ:")
	for _, node := range difference.Nodes {
		p.linef("    %s\t%s", p.term(node.Term), p.label(node))
	}
	if first, second := difference.Nodes[0], difference.Nodes[1]; len(first.Classes) > 1 || len(second.Classes) > 1 {
		p.linef("  Only %s has the class %s.", p.term(first.Term), p.term(difference.Class))
	}
}
