//go:build !linux && !darwin

package main

import (
	"errors"
	"os"
)

var errSystem = errors.New("the benchmarks run only on Linux and macOS")

func describeMachine() (machine, error)        { return machine{}, errSystem }
func freeDiskBytes(string) (int64, error)      { return 0, errSystem }
func forgetOwnPeak() error                     { return errSystem }
func peakResidentBytes(*os.ProcessState) int64 { return 0 }
func syncDisks() error                         { return errSystem }
