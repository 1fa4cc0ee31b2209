package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var getProcessMemoryInfo = windows.NewLazySystemDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")

// processMemoryCounters has the layout of PROCESS_MEMORY_COUNTERS.
type processMemoryCounters struct {
	size               uint32
	_                  uint32
	peakWorkingSetSize uintptr
	_                  [7]uintptr
}

// PeakResident returns the most bytes that this process has had resident, or 0
// if the system does not tell.
func PeakResident() int64 {
	if getProcessMemoryInfo.Find() != nil {
		return 0
	}
	var counters processMemoryCounters
	counters.size = uint32(unsafe.Sizeof(counters))
	// A failed call leaves the counters at 0.
	_, _, _ = getProcessMemoryInfo.Call(uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&counters)), uintptr(counters.size))
	return int64(counters.peakWorkingSetSize)
}
