package schema

import (
	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/kbisim"
	"github.com/rdfsum/rdfsum/tables"
)

const (
	subClassOf = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
	noID       = ^uint64(0)
	// mostExamples values of a type are kept apart, by their ids' remainders.
	mostExamples = 3
)

// A detail says what a sum about a predicate counts. Below firstValueDetail it is a
// cardinality, and counts subjects. From there on it is a value type, and counts triples.
func (c *Census) firstValueDetail() uint64 { return c.graph.Terms.Count() + 2 }

func (c *Census) mostDetail() uint64 {
	return c.firstValueDetail() + mostExamples*(c.mostValueType()+1)
}

func (c *Census) valueTypeOf(detail uint64) valueType {
	return valueType((detail - c.firstValueDetail()) / mostExamples)
}

// tallies are what one pass over the triples finds.
type tallies struct {
	// sums has the keys (two words of a group, predicate's rank, detail). A group is
	// 0 and a block, or for untyped subjects a hash of their predicates with its first bit set.
	sums         rows.Table
	untypedBlock uint64
	untyped      uint64     // subjects
	classes      rows.Table // sorted (class, block)
	supers       rows.Table // sorted (subclass, superclass)
	blankTypes   rows.Table // the blank nodes that are objects of a type predicate
}

// A tallier counts the triples of one lane.
type tallier struct {
	*Census
	sums                        *sumLane
	classes, supers, blankTypes *extsort.Lane
	values                      *rows.Cursor
	ahead                       *tables.EdgeCursor
	hasher                      naming.Hasher
	subClassOf, untypedBlock    uint64

	subject, predicate, rank, cardinality uint64
	group                                 naming.Name
	// known remembers, by their remainders, the blocks whose classes have been noted.
	known             [1024]uint64
	newBlock          bool
	subjects, untyped uint64
}

func (c *Census) tally(values rows.Table) tallies {
	nodes, lanes := c.graph.Terms.Count(), c.job.Threads
	sums := c.newSums(key{extsort.AnyValue, extsort.AnyValue, c.predicates.Count, c.mostDetail()}, lanes, 6*c.share)
	noting := func(bounds ...uint64) *extsort.Rows {
		return extsort.NewRows(c.job, extsort.Config{Memory: c.share / 2, Lanes: lanes, Bounds: bounds, Distinct: true})
	}
	classes, supers, blankTypes := noting(nodes, c.level.Blocks), noting(nodes, nodes), noting(nodes)
	defer classes.Close()
	defer supers.Close()
	defer blankTypes.Close()

	result, subClassID := tallies{untypedBlock: c.findUntypedBlock()}, c.findSubClassOf()
	talliers := make([]*tallier, lanes)
	for lane := range talliers {
		talliers[lane] = &tallier{
			Census: c, sums: &sums.lanes[lane], classes: classes.Lane(lane), supers: supers.Lane(lane), blankTypes: blankTypes.Lane(lane),
			values: values.Cursor(), ahead: c.tx.Edges(c.graph.BySource).Cursor(),
			subClassOf: subClassID, untypedBlock: result.untypedBlock, subject: noID,
		}
	}
	c.eachTriple(values, 7*c.share, func(lane int, triples, types []uint64) { talliers[lane].add(triples, types) })
	for _, t := range talliers {
		t.endPredicate()
		c.Totals.Subjects, result.untyped = c.Totals.Subjects+t.subjects, result.untyped+t.untyped
	}
	c.Totals.Typed = c.Totals.Subjects - result.untyped
	result.sums = sums.finish()
	result.classes, result.supers, result.blankTypes = c.tableOf(classes.Sorted()), c.tableOf(supers.Sorted()), c.tableOf(blankTypes.Sorted())
	return result
}

// findUntypedBlock returns the block of the resources that have no class, or 0.
func (c *Census) findUntypedBlock() uint64 {
	var hasher naming.Hasher
	hasher.Begin(naming.Resource)
	name, names := hasher.Name(), c.level.Names.Cursor()
	if names.Find(name.High, name.Low) == nil {
		return 0
	}
	return names.Ordinal() + 1
}

// findSubClassOf returns the id of rdfs:subClassOf, if a validator would follow it.
func (c *Census) findSubClassOf() uint64 {
	predicates := dictionary.NewCursor(c.tx, c.graph.Predicates)
	defer predicates.Close()
	if id, found := predicates.Find(dictionary.PredicateKey([]byte(subClassOf))); found && c.Purpose == ForConstraints && c.UsesRDFType() {
		return id
	}
	return noID
}

func (t *tallier) add(triples, types []uint64) {
	firstValue := t.firstValueDetail()
	for i, value := range types {
		subject, predicate, object := triples[3*i], triples[3*i+1], triples[3*i+2]
		if predicate == t.subClassOf {
			t.supers.Add(subject, object)
		}
		role := t.roles.Of(predicate, object)
		if t.subClassOf != noID && role != kbisim.Class && valueType(value).odd() && t.roles.IsTyping(predicate) {
			t.blankTypes.Add(object)
		}
		if role == kbisim.Ignored {
			continue
		}
		if subject != t.subject || predicate != t.predicate {
			t.beginPredicate(subject, predicate)
		}
		if role == kbisim.Class && t.newBlock {
			t.classes.Add(object, t.group.Low)
		}
		t.cardinality++
		if detail := firstValue + mostExamples*value; t.Purpose == ForOverview {
			t.sums.add(t.group.High, t.group.Low, t.rank, detail+object%mostExamples, 1, object)
		} else {
			t.sums.add(t.group.High, t.group.Low, t.rank, detail, 1, 0)
		}
	}
}

func (t *tallier) beginPredicate(subject, predicate uint64) {
	t.endPredicate()
	if subject != t.subject {
		t.beginSubject(subject)
	}
	t.predicate, t.rank = predicate, t.predicates.Rank(predicate)
}

func (t *tallier) endPredicate() {
	if t.cardinality > 0 {
		t.sums.add(t.group.High, t.group.Low, t.rank, t.cardinality, 1, 0)
	}
	t.cardinality = 0
}

func (t *tallier) beginSubject(subject uint64) {
	block := valueType(t.values.At(subject)[0]).block()
	known := &t.known[block%uint64(len(t.known))]
	t.subject, t.group, t.newBlock, *known = subject, naming.Name{Low: block}, *known != block, block
	t.subjects++
	if block == t.untypedBlock {
		t.untyped++
		if t.Purpose == ForConstraints {
			t.group = t.hashPredicates(subject)
		}
	}
}

// hashPredicates reads ahead, because a subject's triples need not fit in memory.
func (t *tallier) hashPredicates(subject uint64) naming.Name {
	t.hasher.Begin(naming.Name{})
	t.ahead.SkipTo(subject)
	last := noID
	for batch := t.ahead.TakeBelow(subject + 1); len(batch) > 0; batch = t.ahead.TakeBelow(subject + 1) {
		for ; len(batch) > 0; batch = batch[3:] {
			if batch[0] == subject && batch[1] != last && t.roles.Of(batch[1], batch[2]) == kbisim.Edge {
				last = batch[1]
				t.hasher.Add(naming.Name{Low: last}, naming.Name{})
			}
		}
	}
	hash := t.hasher.Name()
	return naming.Name{High: hash.High | 1<<63, Low: hash.Low}
}
