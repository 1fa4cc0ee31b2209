package memory

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// assumedInstalled stands in where the system does not tell.
const assumedInstalled = 4 * GiB

// Installed returns the bytes of memory that the machine has, or the limit of
// the process's control group or of one above it if that is less.
func Installed() int64 { return installed(memlimit.FromSystem, memlimit.FromCgroup) }

func installed(sources ...memlimit.Provider) int64 {
	var least uint64 = math.MaxInt64
	for _, source := range sources {
		if bytes, err := source(); err == nil && bytes > 0 {
			least = min(least, bytes)
		}
	}
	if least == math.MaxInt64 {
		return assumedInstalled
	}
	return int64(least)
}
