package memory

import (
	"fmt"
	"os"
	"strings"
)

// PeakResident returns the most bytes that this process has had resident, or 0
// if the system does not tell.
func PeakResident() int64 {
	// Not getrusage: its figure survives exec, so it may be the parent's.
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "\nVmHWM:")
	var kibibytes int64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return 0
	}
	return kibibytes * KiB
}
