package outline

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/summary"
	"github.com/rdfsum/rdfsum/tables"
)

// A rankedCount is a count with a group's number and with ranks in place of ids. The greatest of a kind sorts first.
type rankedCount struct {
	group, measure, predicate uint64
	shortfall                 uint64 // of the count from the graph's triples
	item                      uint64
}

// rank numbers the groups by size, and puts the counts in an order that depends on no id.
func (o *Outline) rank(counts rows.Table[extsort.Sum[countKey]]) {
	j := o.view.Job
	j.Meter.Begin("sorting the counts", "", 0)
	o.numberGroups(counts)
	typeRank, done := o.rankTypes(counts)
	defer done()
	limits := o.maxCount()
	sums := extsort.NewSums(j, j.Budget.Share(2), 1, limits)
	defer sums.Close()
	for sum := range counts.Scan().Rows {
		if !o.coding.isGroup(sum.Key.group) {
			continue // the job has failed
		}
		key := sum.Key
		if key.group = uint64(o.numbers[key.group-firstGroup]); key.measure >= membersByValues {
			key.predicate = o.predicates.Rank(key.predicate)
		}
		switch reference, isType := o.typeOf(sum.Key); {
		case isType && key.measure == triplesByTarget:
			key.item = o.coding.firstLiteral + typeRank(reference)
		case isType:
			key.item = typeRank(reference)
		case key.measure == triplesByTarget && o.coding.isGroup(key.item):
			key.item = firstGroup + uint64(o.numbers[key.item-firstGroup]-1)
		case key.measure == membersByValues:
			sums.Add(countKey{group: key.group, measure: membersByPredicate, item: key.predicate}, sum.Count, 0)
			sums.Add(countKey{group: key.group, measure: triplesByPredicate, item: key.predicate}, sum.Count*key.item, 0)
		}
		sums.Add(key, sum.Count, 0)
	}
	sorted := sums.Sorted()
	byCount := extsort.New(j, j.Budget.Rest(), extsort.Config[rankedCount]{
		Max: rankedCount{limits.Key.group, limits.Key.measure, limits.Key.predicate, limits.Count, limits.Key.item},
	})
	for sum := range sorted.Rows {
		byCount.Add(rankedCount{sum.Key.group, sum.Key.measure, sum.Key.predicate, limits.Count - sum.Count, sum.Key.item})
	}
	o.counts = byCount.Table()
	o.budget.OnRelease(o.counts.Close)
}

func (o *Outline) numberGroups(counts rows.Table[extsort.Sum[countKey]]) {
	var sizes []counted
	cursor := counts.Cursor()
	for value := firstGroup; value < o.coding.firstNamespace; value++ {
		if size := cursor.Find(value, members); size != nil {
			sizes = append(sizes, counted{value - firstGroup, size.Count})
		}
	}
	slices.SortStableFunc(sizes, func(a, b counted) int { return cmp.Compare(b.count, a.count) })
	o.numbers = make([]int, o.coding.firstNamespace-firstGroup)
	for i, size := range sizes {
		o.numbers[size.item], o.Subjects = i+1, o.Subjects+size.count
		o.Groups = append(o.Groups, Group{Number: i + 1, Size: size.count})
	}
}

// A typeReference is a class's node or a literal's kind. Several kinds may have one datatype.
type typeReference struct{ isKind, id uint64 }

func (o *Outline) typeOf(key countKey) (reference typeReference, isType bool) {
	if key.measure == triplesByTarget {
		return typeReference{1, key.item - o.coding.firstLiteral}, key.item >= o.coding.firstLiteral
	}
	return typeReference{0, key.item}, key.measure == membersByClass || key.measure == triplesByClass
}

// rankTypes ranks the classes and datatypes that the counts refer to, and returns a way to look them up until it is done.
func (o *Outline) rankTypes(counts rows.Table[extsort.Sum[countKey]]) (rankOf func(typeReference) uint64, done func()) {
	j := o.view.Job
	distinct := extsort.New(j, j.Budget.Rest(), extsort.Config[typeReference]{Max: typeReference{1, tables.MaxKind(o.view.Nodes)}, Distinct: true})
	for sum := range counts.Scan().Rows {
		if reference, isType := o.typeOf(sum.Key); isType {
			distinct.Add(reference)
		}
	}
	references, terms := distinct.Table(), dictionary.NewCursor(o.view.Tx, o.view.Stored.Terms)
	defer terms.Close()
	terms.SkipLongTexts = true
	cursor := references.Cursor()
	o.types = summary.RankIRIs(j, j.Budget.Share(8), references.Rows, func(uint64) []byte {
		reference := cursor.Next()
		if reference.isKind == 1 {
			return tables.Datatype(terms, reference.id)
		}
		return terms.Key(reference.id)
	})
	o.budget.OnRelease(o.types.Free)
	return func(reference typeReference) uint64 {
		cursor.Seek(reference.isKind, reference.id)
		return o.types.Rank(cursor.Ordinal())
	}, references.Close
}
