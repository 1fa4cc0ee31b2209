// Package top keeps the first few of many items, in memory that does not grow with their number.
package top

import "slices"

// A List holds the least items that were added.
type List[T any] struct {
	limit   int
	compare func(a, b T) int
	items   []T
	trimmed bool // items[limit-1] bounds what can still get in
}

// New returns a list of up to limit items. No two that are added may compare equal.
func New[T any](limit int, compare func(a, b T) int) *List[T] {
	return &List[T]{limit: limit, compare: compare}
}

// Add offers an item.
func (l *List[T]) Add(item T) {
	if l.limit == 0 || l.trimmed && l.compare(item, l.items[l.limit-1]) > 0 {
		return
	}
	l.items = append(l.items, item)
	if len(l.items) >= 2*l.limit {
		l.Sorted()
	}
}

// Sorted returns the items in order, valid until the next Add.
func (l *List[T]) Sorted() []T {
	slices.SortFunc(l.items, l.compare)
	if len(l.items) >= l.limit {
		l.items, l.trimmed = l.items[:l.limit], true
	}
	return l.items
}
