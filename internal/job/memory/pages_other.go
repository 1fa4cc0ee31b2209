//go:build !unix

package memory

// Without mmap the buffers come from the Go heap.

func mapPages(int) []byte { return nil }

func unmapPages([]byte) {}
