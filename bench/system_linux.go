package main

import (
	"os"
	"regexp"
	"runtime/debug"
	"syscall"

	"golang.org/x/sys/unix"
)

func describeMachine() (machine, error) {
	var name unix.Utsname
	if err := unix.Uname(&name); err != nil {
		return machine{}, err
	}
	var info unix.Sysinfo_t
	if err := unix.Sysinfo(&info); err != nil {
		return machine{}, err
	}
	cpus, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		return machine{}, err
	}
	processor := unix.ByteSliceToString(name.Machine[:]) // most ARM kernels name no model
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(cpus); model != nil {
		processor = string(model[1])
	}
	return machine{processor, unix.ByteSliceToString(name.Release[:]), int64(info.Totalram) * int64(info.Unit)}, nil
}

// forgetOwnPeak shrinks this process and resets its high-water mark. Linux
// starts a child's peak at that mark, which shuffling a dump takes to gigabytes.
func forgetOwnPeak() error {
	debug.FreeOSMemory()
	const resetPeakResident = "5"
	return os.WriteFile("/proc/self/clear_refs", []byte(resetPeakResident), 0)
}

func peakResidentBytes(state *os.ProcessState) int64 {
	return int64(state.SysUsage().(*syscall.Rusage).Maxrss) << 10 //nolint:unconvert // 32 bits on some systems
}

func syncDisks() error {
	unix.Sync()
	return nil
}
