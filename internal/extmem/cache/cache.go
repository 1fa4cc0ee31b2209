// Package cache remembers recent work in a bounded table. Each key has one place
// there, and takes it from whichever key had it before.
package cache

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// golden spreads consecutive numbers evenly over the leading bits.
const golden = 0x9E3779B97F4A7C15

const minEntries = 16

// A Cache holds values by number, for one goroutine. It starts small and grows while it misses.
type Cache[V comparable] struct {
	entries    []entry[V]
	shift      uint
	misses     int
	maxEntries int
	budget     *memory.Budget // nil on the Go heap
	buffer     memory.Buffer[entry[V]]
}

type entry[V comparable] struct {
	keyAfter uint64 // the key plus one, so that 0 marks an empty entry
	value    V
}

// New returns a cache on the Go heap, for a few thousand entries at most.
func New[V comparable](maxEntries int) Cache[V] { return Cache[V]{maxEntries: maxEntries} }

// NewIn returns a cache that may grow to fill a budget, and lasts until that is released. V must hold no pointers.
func NewIn[V comparable](budget *memory.Budget) Cache[V] {
	// While it grows, it holds the old table too.
	return Cache[V]{maxEntries: budget.Size() / memory.SizeOf[entry[V]]() * 2 / 3, budget: budget}
}

// Entry returns the place of a key's value, valid until the next call. If the key is not known, the value is zero.
func (c *Cache[V]) Entry(key uint64) (value *V, known bool) {
	if len(c.entries) > 0 {
		if e := &c.entries[key*golden>>c.shift]; e.keyAfter == key+1 {
			return &e.value, true
		}
	}
	if c.misses++; len(c.entries) == 0 || 2*c.misses > len(c.entries) && 2*len(c.entries) <= c.maxEntries {
		c.grow()
	}
	e := &c.entries[key*golden>>c.shift]
	*e = entry[V]{keyAfter: key + 1}
	return &e.value, false
}

// Get returns the value of a key, which it loads unless it is known.
func (c *Cache[V]) Get(key uint64, load func(uint64) V) V {
	value, known := c.Entry(key)
	if !known {
		*value = load(key)
	}
	return *value
}

func (c *Cache[V]) grow() {
	old, oldBuffer, size := c.entries, c.buffer, max(2*len(c.entries), minEntries)
	defer oldBuffer.Free()
	if c.budget == nil {
		c.entries = make([]entry[V], size)
	} else {
		c.buffer = memory.Allocate[entry[V]](c.budget, size)
		c.entries = c.buffer.Items
	}
	c.shift, c.misses = uint(bits.LeadingZeros64(uint64(size-1))), 0
	for _, e := range old {
		if e.keyAfter != 0 {
			c.entries[(e.keyAfter-1)*golden>>c.shift] = e
		}
	}
}

// Recent remembers rows of up to three uint64 fields, to spare a sorter most repeats. Its length must be a power of two.
type Recent[R comparable] []R

// NewRecent returns a table for about count rows, and no more than maxRows. It takes no row whose fields are all at their maximum.
func NewRecent[R comparable](count uint64, maxRows int) Recent[R] {
	recent := make(Recent[R], 1<<bits.Len64(min(count, uint64(maxRows-1))))
	for i := range memory.View[uint64](recent) {
		memory.View[uint64](recent)[i] = math.MaxUint64
	}
	return recent
}

// DropRepeats compacts a batch to the rows that were not seen lately. It has no branch on the data.
func (r Recent[R]) DropRepeats(batch []R) []R {
	kept := 0
	for i := range batch {
		row := &batch[i]
		a, b, c := field(row, 0), field(row, 1), field(row, 2)
		known := &r[mix(a, b, c, 0)&uint64(len(r)-1)]
		difference := (field(known, 0) ^ a) | (field(known, 1) ^ b) | (field(known, 2) ^ c)
		*known, batch[kept] = *row, *row
		kept += int(min(difference, 1))
	}
	return batch[:kept]
}

// Hash returns 24 bits that depend on all of a row of up to four uint64 fields.
func Hash[R comparable](row *R) uint64 {
	return mix(field(row, 0), field(row, 1), field(row, 2), field(row, 3))
}

func mix(a, b, c, d uint64) uint64 {
	return (a*golden + b*0xC2B2AE3D27D4EB4F + c*0x165667B19E3779F9 + d*0xD6E8FEB86659FD93) >> 40
}

// Equal is == for rows of up to four uint64 fields, with no branch.
func Equal[R comparable](a, b *R) bool {
	return (field(a, 0)^field(b, 0))|(field(a, 1)^field(b, 1))|(field(a, 2)^field(b, 2))|(field(a, 3)^field(b, 3)) == 0
}

// field returns 0 beyond the end of the row. The compiler knows which those are, and leaves no loop and no test.
func field[R comparable](row *R, number uintptr) uint64 {
	if 8*number >= unsafe.Sizeof(*row) {
		return 0
	}
	return *(*uint64)(unsafe.Add(unsafe.Pointer(row), 8*number))
}
