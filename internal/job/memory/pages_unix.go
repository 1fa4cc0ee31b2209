//go:build unix

package memory

import "golang.org/x/sys/unix"

func mapPages(size int) []byte {
	mapping, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|mapLazily)
	if err != nil {
		return nil
	}
	preferHugePages(mapping)
	return mapping
}

func unmapPages(mapping []byte) {
	_ = unix.Munmap(mapping) // fails only for a slice that Mmap did not return
}
