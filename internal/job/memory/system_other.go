//go:build !unix && !windows

package memory

// PeakResident returns 0: this system does not tell.
func PeakResident() int64 { return 0 }
