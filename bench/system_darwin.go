package main

import (
	"errors"
	"os"
	"runtime/debug"
	"syscall"

	"golang.org/x/sys/unix"
)

func describeMachine() (machine, error) {
	processor, processorErr := unix.Sysctl("machdep.cpu.brand_string")
	kernel, kernelErr := unix.Sysctl("kern.osrelease")
	memory, memoryErr := unix.SysctlUint64("hw.memsize")
	return machine{processor, kernel, int64(memory)}, errors.Join(processorErr, kernelErr, memoryErr)
}

// forgetOwnPeak shrinks this process, so that a child is forked from a small one.
func forgetOwnPeak() error {
	debug.FreeOSMemory()
	return nil
}

func peakResidentBytes(state *os.ProcessState) int64 {
	return state.SysUsage().(*syscall.Rusage).Maxrss
}

func syncDisks() error { return unix.Sync() }
