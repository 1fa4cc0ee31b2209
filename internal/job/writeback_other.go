//go:build !linux

package job

// startWriteback does nothing: only Linux can flush a file without waiting for it.
func startWriteback(uintptr) {}
