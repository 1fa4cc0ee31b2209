package ntriples

import (
	"bytes"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

func TestScansStayWithinTheSlice(t *testing.T) {
	size := os.Getpagesize()
	pages, err := unix.Mmap(-1, 0, 3*size, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(pages) })
	// Only the middle page can be read, so a stray load is a fault.
	page := pages[size : 2*size]
	if err := unix.Mprotect(page, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	copy(page, bytes.Repeat([]byte{'a'}, size))
	for length := range 100 {
		checkScans(t, page[:length])
		checkScans(t, page[size-length:])
	}
}
