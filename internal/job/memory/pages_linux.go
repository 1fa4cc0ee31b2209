package memory

import "golang.org/x/sys/unix"

const mapLazily = unix.MAP_NORESERVE

// preferHugePages saves most page faults and TLB misses. The start of the
// buffer keeps small pages, so that a small job does not clear megabytes.
func preferHugePages(mapping []byte) {
	const smallStart = 256 * KiB
	if len(mapping) > 2*MiB {
		_ = unix.Madvise(mapping[smallStart:], unix.MADV_HUGEPAGE) // only a hint
	}
}
