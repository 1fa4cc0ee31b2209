package blocktree

import (
	"slices"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

const (
	maxClassesOfLabel    = 40
	maxEdgesOfComparison = 300
)

// A describer gives a tree its labels, edges and examples. Each goes to the largest
// blocks first, so that what the limits cut off is the least important.
type describer struct {
	job       *job.Job
	inspector *summary.Inspector
	left      Limits
	// edgesToRead keeps a hub that stands for a part at every level from being read a thousand times.
	edgesToRead int64

	texts    map[string]string
	examples map[uint64]string
	labels   map[naming.Name]*Label
	kept     map[birth]*Block
	buffer   []byte
}

// A birth is a block's first level and its name there.
type birth struct {
	level int
	name  naming.Name
}

func newDescriber(tx *tables.Tx, inspector *summary.Inspector, limits Limits) *describer {
	return &describer{
		job: tx.Job(), inspector: inspector, left: limits,
		edgesToRead: 8*int64(tx.Manifest().Graph.Triples) + 1<<22,
		texts:       map[string]string{}, examples: map[uint64]string{}, labels: map[naming.Name]*Label{}, kept: map[birth]*Block{},
	}
}

func (d *describer) describe(tree Tree) {
	stage := d.job.Meter.Begin("comparing blocks", "blocks", int64(len(tree.Blocks)))
	for _, block := range tree.Blocks {
		d.kept[birth{block.Level, d.inspector.Block(block.Level, block.members[0])}] = block
		if block.Parent != nil {
			block.Label = block.Parent.Label
		} else {
			block.Label = d.label(block.members[0])
		}
	}
	edgesPerPart := d.left.Edges / max(len(tree.Blocks)-len(tree.RootsByNumber), 1)
	for _, block := range tree.Blocks {
		if split := block.Split; split != nil && len(split.Parts) > 0 {
			d.explain(split, edgesPerPart)
		}
		stage.Done.Add(1)
	}
	d.addExamples(tree)
}

func (d *describer) explain(split *Split, edgesPerPart int) {
	first, others := split.Parts[0], split.Parts[1:]
	if len(others) == 0 {
		others = []*Block{{members: [MaxExamples]uint64{split.runnerUp}}}
	}
	for rivals := range slices.Chunk(others, Rivals) {
		if d.edgesToRead <= 0 || d.job.Failed() {
			return
		}
		// The first part's share of the edges goes to the first comparison.
		shares, isFirst := len(rivals), len(split.Comparisons) == 0
		if isFirst {
			shares = min(shares+1, len(split.Parts))
		}
		differences, counts := d.compare(split.Level, append([]*Block{first}, rivals...), min(shares*edgesPerPart, maxEdgesOfComparison))
		if isFirst {
			first.Differences = counts[0]
		}
		for i, rival := range rivals {
			rival.Differences = counts[i+1]
		}
		split.Comparisons = append(split.Comparisons, d.edges(split.Level, differences))
	}
}

func (d *describer) edges(level int, differences []difference) []Edge {
	edges := make([]Edge, 0, len(differences))
	for _, difference := range differences {
		pair := difference.pair
		if predicate := d.text(term.Clip(d.inspector.Predicates.IRI(pair.Predicate, &d.buffer))); predicate != "" {
			edges = append(edges, Edge{pair.Side == tables.Incoming, predicate, difference.holders, d.target(level-1, pair)})
		}
	}
	return edges
}

// target looks a pair's block up by its birth: one that was older would have split the parts a level sooner.
func (d *describer) target(level int, pair summary.Pair) Target {
	if block := d.kept[birth{level, pair.Block}]; block != nil {
		return Target{Block: block, Label: block.Label, Size: block.Size}
	}
	return Target{Label: d.label(pair.Witness), Size: d.inspector.Size(level, pair.Block), witness: pair.Witness}
}

func (d *describer) label(node uint64) *Label {
	name := d.inspector.Block(0, node)
	if label := d.labels[name]; label != nil {
		return label
	}
	label := &Label{}
	switch d.inspector.Kind(node) {
	case term.Triple:
		label.Kind = TripleTerms
	case term.Literal:
		label.Kind = Literals
		d.addTerm(label, func() string { return d.inspector.Datatype(node) })
	default:
		for class := range d.inspector.Classes(node) {
			d.addTerm(label, func() string { return d.inspector.Term(class) })
		}
		slices.Sort(label.Terms)
	}
	d.labels[name] = label
	return label
}

func (d *describer) addTerm(label *Label, read func() string) {
	if len(label.Terms) < maxClassesOfLabel && d.left.Classes > 0 {
		if text := d.text(read()); text != "" {
			label.Terms = append(label.Terms, text)
			d.left.Classes--
			return
		}
	}
	label.TermsLeftOut++
}

// addExamples gives every block one example before any gets a second.
func (d *describer) addExamples(tree Tree) {
	for round := range MaxExamples {
		for _, block := range tree.Blocks {
			if members := block.firstMembers(); round < len(members) {
				if example := d.example(members[round]); example != "" {
					block.Examples = append(block.Examples, example)
				}
			}
			if round == 0 && block.Split != nil {
				d.addTargetExamples(block.Split)
			}
		}
	}
}

func (d *describer) addTargetExamples(split *Split) {
	for _, edges := range split.Comparisons {
		for i := range edges {
			if target := &edges[i].Target; target.Block == nil {
				target.Example = d.example(target.witness)
			}
		}
	}
}

func (d *describer) example(node uint64) string {
	example, known := d.examples[node]
	if !known && d.left.Bytes > 0 && !d.job.Failed() {
		example = d.text(d.inspector.Term(node))
		d.examples[node] = example
	}
	return example
}

// text returns the one copy of a text, or nothing once the texts have run out.
func (d *describer) text(text string) string {
	if known, found := d.texts[text]; found {
		return known
	}
	d.left.Bytes -= len(text) + TextOverhead
	if d.left.Bytes < 0 {
		return ""
	}
	d.texts[text] = text
	return text
}
