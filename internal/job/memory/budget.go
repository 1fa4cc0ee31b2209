package memory

import (
	"slices"
	"sync"
)

// A Budget is some bytes that may be used. A job owns one, and each stage takes
// a smaller one from it for each thing that grows with the input:
//
//	names := level.LoadNames(budget)
//	pairs := extsort.New(j, budget.Rest(), config)
//
// Whoever is given a budget of its own releases it, which frees all that was
// taken from it. So a job that fails halfway still gives everything back.
//
// Taking never fails. Buffers have a least size, and what exceeds a budget is
// charged to the one that it came from. All methods are safe for concurrent use.
type Budget struct {
	mutex      *sync.Mutex // of the whole tree
	parent     *Budget
	children   []*Budget
	cleanups   []func()
	size, used int
	peak       int
}

// NewBudget returns a budget that is part of no other.
func NewBudget(bytes int) *Budget { return &Budget{mutex: new(sync.Mutex), size: bytes} }

// Size returns the bytes that the budget was given.
func (b *Budget) Size() int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.size
}

// Available returns the bytes that have not been taken.
func (b *Budget) Available() int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return max(b.size-b.used, 0)
}

// Usage returns the bytes that are taken now, and the most that ever were.
func (b *Budget) Usage() (now, peak int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.used, b.peak
}

// Take returns a budget of that many bytes out of this one.
func (b *Budget) Take(bytes int) *Budget {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	child := &Budget{mutex: b.mutex, parent: b, size: max(bytes, 0)}
	b.children = append(b.children, child)
	b.charge(child.size)
	return child
}

// Share takes one in so many of the available bytes.
func (b *Budget) Share(parts int) *Budget { return b.Take(b.Available() / parts) }

// Rest takes all available bytes.
func (b *Budget) Rest() *Budget { return b.Share(1) }

// Split takes all available bytes in equal parts, such as one for each worker.
func (b *Budget) Split(count int) []*Budget {
	parts := make([]*Budget, count)
	for i := range parts {
		parts[i] = b.Share(count - i)
	}
	return parts
}

// Resize changes the budget's size. What has been taken from it stays charged.
func (b *Budget) Resize(bytes int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	before := b.claim()
	b.size = bytes
	b.parent.charge(b.claim() - before)
}

// Trim gives back the available bytes, once nothing more will be taken.
func (b *Budget) Trim() { b.Resize(0) }

// OnRelease has Release call a function before it frees the budget's buffers, the last one first.
// It is for what lives as long as they do, such as a goroutine that uses them.
func (b *Budget) OnRelease(cleanup func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.cleanups = append(b.cleanups, cleanup)
}

// Release frees all that was taken from the budget, and gives its bytes back.
// It may be called again, and on a nil budget.
func (b *Budget) Release() {
	if b == nil {
		return
	}
	for step := b.nextStepOfRelease(); step != nil; step = b.nextStepOfRelease() {
		step()
	}
}

// nextStepOfRelease hands out the steps singly, as they must run without the lock.
func (b *Budget) nextStepOfRelease() (step func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch {
	case len(b.cleanups) > 0:
		b.cleanups, step = b.cleanups[:len(b.cleanups)-1], b.cleanups[len(b.cleanups)-1]
	case len(b.children) > 0:
		step = b.children[len(b.children)-1].Release
	case b.parent != nil:
		b.parent.children = slices.DeleteFunc(b.parent.children, func(child *Budget) bool { return child == b })
		b.parent.charge(-b.claim())
		b.parent = nil
	}
	return step
}

// claim is what the budget costs its parent.
func (b *Budget) claim() int { return max(b.size, b.used) }

func (b *Budget) charge(bytes int) {
	for ; b != nil && bytes != 0; b = b.parent {
		before := b.claim()
		b.used += bytes
		b.peak, bytes = max(b.peak, b.used), b.claim()-before
	}
}
