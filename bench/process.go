package main

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// A cost is what a process took from start to exit, as seen from outside.
type cost struct {
	seconds   float64
	peakBytes int64
}

// then is the cost of one process followed by another.
func (c cost) then(next cost) cost {
	return cost{c.seconds + next.seconds, max(c.peakBytes, next.peakBytes)}
}

// A feed writes a process's standard input.
type feed func(io.Writer) error

// measure runs cmd to its end. The input may be nil.
func measure(cmd *exec.Cmd, input feed) (cost, error) {
	if err := forgetOwnPeak(); err != nil {
		return cost{}, err
	}
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	if err := runFed(cmd, input); err != nil {
		return cost{}, commandError(cmd, err, stderr.String())
	}
	return cost{time.Since(start).Seconds(), peakResidentBytes(cmd.ProcessState)}, nil
}

// runFed writes straight into the pipe, since a copy on the way would take
// processor time from the process being measured.
func runFed(cmd *exec.Cmd, input feed) error {
	if input == nil {
		return cmd.Run()
	}
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	feedErr := errors.Join(input(pipe), pipe.Close())
	exitErr := cmd.Wait()
	if exitErr != nil && errors.Is(feedErr, syscall.EPIPE) {
		return exitErr
	}
	return errors.Join(exitErr, feedErr)
}

func commandError(cmd *exec.Cmd, err error, stderr string) error {
	return fmt.Errorf("%s: %w%s", cmd, err, strings.TrimRight("\n"+stderr, "\n"))
}
