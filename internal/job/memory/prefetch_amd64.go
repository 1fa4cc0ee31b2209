//go:build !purego

package memory

// Prefetch asks the processor to fetch data[offset] for each of the offsets, so
// that the cache misses of a batch overlap instead of following one another.
//
//go:noescape
func Prefetch(data []byte, offsets []uint64)
