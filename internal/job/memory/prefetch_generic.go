//go:build !amd64 || purego

package memory

import "runtime"

// Prefetch loads data[offset] for each of the offsets, so that the cache misses
// of a batch overlap instead of following one another.
func Prefetch(data []byte, offsets []uint64) {
	var sum byte
	for _, offset := range offsets {
		if offset < uint64(len(data)) {
			sum += data[offset]
		}
	}
	runtime.KeepAlive(sum)
}
