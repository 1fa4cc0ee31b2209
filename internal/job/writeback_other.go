//go:build !linux

package job

// StartWriteback does nothing: only Linux can flush a file without waiting for it.
func StartWriteback(uintptr) {}
