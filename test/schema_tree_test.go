package test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/engine/option"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/summary/blocktree"
	"github.com/rdfsum/rdfsum/tables"
)

var roomyTree = blocktree.Limits{Roots: 1000, Parts: 1000, Edges: 1 << 20, Classes: 1000, Bytes: 1 << 20}

func treeOf(t *testing.T, store *rdfsum.Store, model rdfsum.Model, k int, limits blocktree.Limits) (tree blocktree.Tree) {
	t.Helper()
	options, err := option.Names{}.Model(string(model.Labels), string(model.Direction), model.TypePredicates, model.IgnoredPredicates)
	check(t, err)
	check(t, engineOf(store).RunOnGraph(t.Context(), func(tx *tables.Tx) error {
		levels, _, err := kbisim.BuildBisim(tx, options, k, nil)
		if err == nil {
			tree = blocktree.Build(tx, levels, k, limits)
		}
		return err
	}))
	return tree
}

// A treeOracle has the blocks of each level by the definition, and knows a tree's blocks by their examples.
type treeOracle struct {
	*oracle
	t      *testing.T
	levels []map[string]string
}

func newTreeOracle(t *testing.T, triples []triple, model rdfsum.Model, k int) treeOracle {
	o := treeOracle{oracle: newOracle(triples, model), t: t}
	for level := range k + 1 {
		o.levels = append(o.levels, o.byDefinition(level))
	}
	return o
}

func (o treeOracle) members(level int, node string) []string {
	return slices.DeleteFunc(slices.Clone(o.nodes), func(other string) bool { return o.levels[level][other] != o.levels[level][node] })
}

// partSizes returns the sizes of the blocks that are new at a level, but for level 0.
func (o treeOracle) partSizes() (sizes []uint64) {
	for level := 1; level < len(o.levels); level++ {
		for node, first := range o.levels[level] {
			if size := len(o.members(level, node)); node == first && size < len(o.members(level-1, node)) {
				sizes = append(sizes, uint64(size))
			}
		}
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

func (o treeOracle) signature(level int, node string) map[step]bool {
	pairs := map[step]bool{}
	for _, s := range o.steps[node] {
		pairs[step{s.label, o.levels[level-1][s.to]}] = true
	}
	return pairs
}

func (o treeOracle) expect(holds bool, format string, arguments ...any) {
	if o.t.Helper(); !holds {
		o.t.Fatalf(format, arguments...)
	}
}

func (o treeOracle) checkTree(tree blocktree.Tree, limits blocktree.Limits) {
	var sizes []uint64
	for _, block := range tree.Blocks {
		if o.checkBlock(block); block.Parent != nil {
			sizes = append(sizes, block.Size)
		}
	}
	roots := len(groups(o.levels[0]))
	o.expect(len(tree.RootsByNumber) == min(roots, limits.Roots), "%d roots of %d", len(tree.RootsByNumber), roots)
	if want := o.partSizes(); roots <= limits.Roots {
		o.expect(slices.Equal(sizes, want[:min(len(want), limits.Parts)]), "parts of sizes %v are not the largest of %v", sizes, want)
	}
}

func (o treeOracle) checkBlock(block *blocktree.Block) {
	node := block.Examples[0]
	members := o.members(block.Level, node)
	o.expect(block.Size == uint64(len(members)), "the block of %s has size %d, want %d", node, block.Size, len(members))
	examples := slices.DeleteFunc(slices.Clone(members), func(member string) bool { return !slices.Contains(block.Examples, member) })
	o.expect(len(examples) == min(len(members), blocktree.MaxExamples), "examples %v of %v", block.Examples, members)
	o.checkLabel(block.Label, node)
	if parent := block.Parent; parent != nil {
		o.expect(slices.Contains(o.members(block.Level-1, node), parent.Examples[0]), "the block of %s has the wrong parent", node)
	}
	last := len(o.levels) - 1
	if split := block.Split; split != nil {
		last = split.Level - 1
		parts := map[string]bool{}
		for _, member := range members {
			parts[o.levels[split.Level][member]] = true
		}
		o.expect(split.Count == uint64(len(parts)), "the block of %s has %d parts, want %d", node, split.Count, len(parts))
		o.checkComparisons(split)
	}
	o.expect(len(o.members(last, node)) == len(members), "the block of %s splits by level %d", node, last)
}

func (o treeOracle) checkLabel(label *blocktree.Label, node string) {
	terms := strings.Join(label.Terms, " ")
	got := map[blocktree.LabelKind]string{blocktree.Resources: "classes " + terms, blocktree.Literals: terms, blocktree.TripleTerms: "triple"}
	o.expect(got[label.Kind] == o.labels[node], "%s has the label %v, want %s", node, label, o.labels[node])
}

func (o treeOracle) checkComparisons(split *blocktree.Split) {
	if len(split.Parts) == 1 {
		edges := split.Comparisons[0]
		o.expect(len(edges) > 0, "nothing sets the lone part apart")
		o.checkEdges(split.Level, split.Parts, edges)
	}
	for i := 1; i < len(split.Parts); i += blocktree.Rivals {
		parts := slices.Concat(split.Parts[:1], split.Parts[i:min(i+blocktree.Rivals, len(split.Parts))])
		shown := o.checkEdges(split.Level, parts, split.Comparisons[i/blocktree.Rivals])
		o.expect(len(slices.Compact(slices.Sorted(slices.Values(shown)))) == len(parts), "the edges do not tell all parts apart: %v", shown)
		first := o.signature(split.Level, parts[0].Examples[0])
		for _, rival := range parts[1:] {
			own := o.signature(split.Level, rival.Examples[0])
			union := maps.Clone(first)
			maps.Copy(union, own)
			want := 2*len(union) - len(first) - len(own)
			o.expect(rival.Differences == uint64(want), "%s has %d differences, want %d", rival.Examples[0], rival.Differences, want)
		}
	}
}

// checkEdges returns, for each part, which of the edges it has.
func (o treeOracle) checkEdges(level int, parts []*blocktree.Block, edges []blocktree.Edge) []string {
	shown := make([]string, len(parts))
	for _, edge := range edges {
		target, side := edge.Target.Example, "out "
		if edge.Target.Block != nil {
			target = edge.Target.Block.Examples[0]
		}
		if edge.Incoming {
			side = "in "
		}
		o.checkLabel(edge.Target.Label, target)
		o.expect(edge.Target.Size == uint64(len(o.members(level-1, target))), "the target %s has size %d", target, edge.Target.Size)
		o.expect(edge.Holders != 0 && edge.Holders != 1<<max(len(parts), 2)-1, "%v tells no parts apart", edge)
		for i, part := range parts {
			has := o.signature(level, part.Examples[0])[step{side + edge.Predicate, o.levels[level-1][target]}]
			o.expect(has == (edge.Holders>>i&1 == 1), "%v is wrong about %s", edge, part.Examples[0])
			shown[i] += fmt.Sprint(has)
		}
	}
	return shown
}

func TestBlockTreeFollowsTheDefinition(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, r *rand.Rand) {
		triples, model, k := randomGraph(r, 40), randomModel(r), r.IntN(5)
		model.Labels = rdfsum.LabelsTypes
		store := storeOf(t, pick(r, ample, starved), triples)
		tight := roomyTree
		tight.Roots, tight.Parts = pick(r, 3, 1000), 1+r.IntN(12)
		tight.Edges = tight.Parts
		for round := range 2 {
			o := newTreeOracle(t, triples, model, k)
			for _, limits := range []blocktree.Limits{roomyTree, tight} {
				o.checkTree(treeOf(t, store, model, k, limits), limits)
			}
			if round == 0 {
				gone, added := triples[0], []triple{randomTriple(r, 50), randomTriple(r, 50)}
				mustUpdate(t, store, rdfsum.Changes{Delete: fileWith(t, gone.String()), Add: fileWith(t, ntriplesOf(added))})
				triples = append(slices.DeleteFunc(triples, func(other triple) bool { return other == gone }), added...)
			}
		}
	})
}

func TestBlockTreeComparesEveryPartOfAWideSplit(t *testing.T) {
	var triples []triple
	for n := range 1 << 7 {
		for bit := range 7 {
			if n>>bit&1 == 1 {
				triples = append(triples, triple{iri(fmt.Sprint("n", n)), iri(fmt.Sprint("p", bit)), `"x"`})
			}
		}
	}
	tree := treeOf(t, storeOf(t, starved, triples), rdfsum.Model{}, 1, roomyTree)
	newTreeOracle(t, triples, rdfsum.Model{}, 1).checkTree(tree, roomyTree)
}
