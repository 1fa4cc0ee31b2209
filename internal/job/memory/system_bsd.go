//go:build unix && !linux

package memory

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// PeakResident returns the most bytes that this process has had resident, or 0
// if the system does not tell.
func PeakResident() int64 {
	var usage unix.Rusage
	if err := unix.Getrusage(unix.RUSAGE_SELF, &usage); err != nil {
		return 0
	}
	if runtime.GOOS == "darwin" { // which alone counts in bytes
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) * KiB
}
