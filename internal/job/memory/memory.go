// Package memory has the budget of a job, and the large buffers that it pays for.
//
// They lie outside the Go heap. A page of one becomes resident when it is first
// written and leaves when the buffer is freed, so the resident size follows the
// budget and not the garbage collector.
package memory

import "unsafe"

// Sizes in bytes.
const (
	KiB = 1 << 10
	MiB = 1 << 20
	GiB = 1 << 30
)

// minMapping is the size below which the Go heap is cheaper than a system call.
const minMapping = 64 * KiB

// A Buffer is a zeroed slice that lasts until it is freed or its budget is released.
// T must hold no pointers, as the collector does not see it. The zero Buffer is empty.
type Buffer[T comparable] struct {
	Items  []T
	budget *Budget
}

// Allocate takes a buffer of count items from a budget.
func Allocate[T comparable](budget *Budget, count int) Buffer[T] {
	size := count * SizeOf[T]()
	budget = budget.Take(size)
	if size >= minMapping {
		if mapping := mapPages(size); mapping != nil {
			budget.OnRelease(func() { unmapPages(mapping) })
			return Buffer[T]{View[T](mapping), budget}
		}
	}
	return Buffer[T]{make([]T, count), budget}
}

// Truncate gives back the items from count on, which must never have been written.
func (b *Buffer[T]) Truncate(count int) {
	if count < len(b.Items) {
		b.Items = b.Items[:count:count]
		b.budget.Resize(count * SizeOf[T]())
	}
}

// Free empties the buffer. No slice of its items may be used afterwards.
func (b *Buffer[T]) Free() {
	b.budget.Release()
	*b = Buffer[T]{}
}

// SizeOf returns the size of a T in bytes.
func SizeOf[T comparable]() int {
	var item T
	return int(unsafe.Sizeof(item))
}

// View returns the memory of some items as items of another type. Neither may hold
// pointers, and the items must be aligned for both.
func View[To, From comparable](items []From) []To {
	var to To
	var from From
	count := uintptr(len(items)) * unsafe.Sizeof(from) / unsafe.Sizeof(to)
	if count == 0 {
		return nil // a pointer to a To would reach beyond the items
	}
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(items))), count)
}
