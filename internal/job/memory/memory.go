// Package memory hands out the large buffers that the memory budget pays for.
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

// smallestMapping is the size below which the Go heap is cheaper than a system call.
const smallestMapping = 64 * KiB

// Element is a type without pointers, which the collector need not see.
type Element interface {
	~byte | ~uint32 | ~uint64 | ~[2]uint64 | ~[6]uint64
}

// A Buffer is a zeroed slice that must be freed. The zero Buffer is empty.
type Buffer[T Element] struct {
	Items   []T
	mapping []byte
}

// Allocate returns a buffer of count items.
func Allocate[T Element](count int) Buffer[T] {
	var item T
	if size := count * int(unsafe.Sizeof(item)); size >= smallestMapping {
		if mapping := mapPages(size); mapping != nil {
			items := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(mapping))), count)
			return Buffer[T]{Items: items, mapping: mapping}
		}
	}
	return Buffer[T]{Items: make([]T, count)}
}

// Free empties the buffer. No slice of its items may be used afterwards.
func (b *Buffer[T]) Free() {
	if b.mapping != nil {
		unmapPages(b.mapping)
	}
	*b = Buffer[T]{}
}

// Bytes views items as the bytes that hold them, in the machine's order.
func Bytes[T Element](items []T) []byte {
	var item T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(item)))
}

// Words views bytes that start at a multiple of 8 as words.
func Words(data []byte) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/8)
}
