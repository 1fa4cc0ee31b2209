package summary

import (
	"iter"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

// An Inspector tells the labels, blocks and signatures of single nodes, reading only
// their pages. It holds a sixteenth of the job's memory, and must be closed.
type Inspector struct {
	Predicates *Ranking

	tx        *tables.Tx
	graph     tables.Graph
	partition tables.Partition
	roles     *kbisim.Roles
	kinds     tables.KindCursor
	terms     *dictionary.Cursor
	edges     [2]*tables.EdgeCursor // outgoing, incoming
	levels    [cachedLevels]levelSlot
}

// cachedLevels bounds the cursors that a thousand levels would otherwise keep open.
const cachedLevels = 8

type levelSlot struct {
	level  int
	cursor *kbisim.LevelCursor
}

// NewInspector returns an inspector of the stored graph and some of its kept levels.
func NewInspector(tx *tables.Tx, partition tables.Partition) *Inspector {
	graph := tx.Manifest().Graph
	return &Inspector{
		Predicates: RankPredicates(tx, graph, nil, tx.Job().Memory/16),
		tx:         tx, graph: graph, partition: partition,
		roles: kbisim.NewRoles(tx, graph, partition.Options), kinds: tx.KindCursor(graph), terms: dictionary.NewCursor(tx, graph.Terms),
		edges: [2]*tables.EdgeCursor{tx.Edges(graph.BySource).Cursor(), tx.Edges(graph.ByTarget).Cursor()},
	}
}

// Find returns the node with a canonical spelling.
func (i *Inspector) Find(spelling []byte) (node uint64, found bool) {
	node, found = i.terms.Find(dictionary.AppendKey(nil, spelling))
	return node, found && i.kinds.Of(node) != tables.KindAbsent
}

// Spell returns a node's spelling, clipped for display.
func (i *Inspector) Spell(node uint64) string { return SpellClipped(i.terms, node) }

// SpellClipped returns the spelling of a dictionary's node, clipped for display.
func SpellClipped(terms *dictionary.Cursor, node uint64) string {
	rest, tag := dictionary.SplitSpelling(terms.Key(node))
	return term.Clip(rest) + term.Clip(tag)
}

// Kind returns what kind of term a node is.
func (i *Inspector) Kind(node uint64) term.Kind {
	switch kind := i.kinds.Of(node); {
	case tables.IsLiteral(kind):
		return term.Literal
	case kind == tables.KindBlank:
		return term.Blank
	case kind == tables.KindTriple:
		return term.Triple
	}
	return term.IRI
}

// Datatype returns the datatype of a literal, clipped for display.
func (i *Inspector) Datatype(literal uint64) string {
	return term.Clip(tables.Datatype(i.terms, i.kinds.Of(literal)))
}

// Classes yields the nodes that are a node's classes, ascending. It sorts within the given memory.
func (i *Inspector) Classes(node uint64, memory int) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		classes := extsort.NewRows(i.tx.Job(), extsort.Config{Memory: memory, Bounds: []uint64{i.graph.Terms.Count()}, Distinct: true})
		defer classes.Close()
		for edge := range i.edges[0].Of(node).Rows {
			if i.roles.Of(edge[1], edge[2]) == kbisim.Class {
				classes.Add(edge[2])
			}
		}
		for row := range classes.Sorted().Rows {
			if !yield(row[0]) {
				return
			}
		}
	}
}

func (i *Inspector) level(number int) *kbisim.LevelCursor {
	slot := &i.levels[number%cachedLevels]
	if slot.cursor == nil || slot.level != number {
		*slot = levelSlot{number, kbisim.NewLevelCursor(i.tx, i.partition.Levels[number])}
	}
	return slot.cursor
}

// Block returns the name of a node's block at a level.
func (i *Inspector) Block(level int, node uint64) naming.Name { return i.level(level).NameOf(node) }

// Size returns the number of members of a block at a level.
func (i *Inspector) Size(level int, block naming.Name) uint64 { return i.level(level).SizeOf(block) }

// A Pair is one element of a signature.
type Pair struct {
	Incoming  bool
	Predicate uint64      // its rank in Inspector.Predicates
	Block     naming.Name // of the other end, one level down
	Witness   uint64      // the first node in Block that such an edge leads to
	Edges     uint64      // how many of the node's edges give this pair
}

// Signature yields the pairs of a node at a level above 0: outgoing before incoming, then by
// predicate and block. It sorts within the given memory. The inspector may be used meanwhile.
func (i *Inspector) Signature(level int, node uint64, memory int) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		pairs := extsort.NewRows(i.tx.Job(), extsort.Config{
			Memory: memory, Bounds: []uint64{1, i.Predicates.Count, extsort.AnyValue, extsort.AnyValue, i.graph.Terms.Count()},
		})
		defer pairs.Close()
		for side, followed := range []bool{i.partition.Options.Forward, i.partition.Options.Backward} {
			if followed {
				i.addPairs(pairs, level, node, uint64(side))
			}
		}
		for sorted := pairs.Sorted(); sorted.Peek() != nil; {
			row := sorted.Peek()
			key, pair := [4]uint64(row), Pair{row[0] == 1, row[1], naming.Name{High: row[2], Low: row[3]}, row[4], 0}
			for ; sorted.Peek() != nil && [4]uint64(sorted.Peek()) == key; sorted.Next() {
				pair.Edges++
			}
			if !yield(pair) {
				return
			}
		}
	}
}

func (i *Inspector) addPairs(pairs *extsort.Rows, level int, node, side uint64) {
	for edge := range i.edges[side].Of(node).Rows {
		if object := edge[2-2*side]; i.roles.Of(edge[1], object) == kbisim.Edge {
			block := i.Block(level-1, edge[2])
			pairs.Add(side, i.Predicates.Rank(edge[1]), block.High, block.Low, edge[2])
		}
	}
}

// Close releases the inspector.
func (i *Inspector) Close() {
	i.Predicates.Free()
	i.terms.Close()
}
