package shell

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/internal/shell/outfile"
)

const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
	exitDrift  = 3
	// exitSignal plus a signal's number is what shells give for a process that it ended.
	exitSignal = 128
)

// ErrDrift is wrapped by the error of a diff that found what --fail-on names.
var ErrDrift = errors.New("drift found")

// A usageError is a mistake in the command line.
type usageError struct{ error }

// UsageErrorf returns the error for a mistake in the command line.
func UsageErrorf(format string, values ...any) error {
	return usageError{fmt.Errorf(format, values...)}
}

// guard turns a panic into an error that keeps the stack for a report.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v; this is a bug in rdfsum, please report it with this stack:\n%s", job.ErrInternal, cause, debug.Stack())
		}
	}()
	return work()
}

// conclude prints a run's error, if it has one worth telling, and returns its exit status.
func conclude(stderr io.Writer, program string, err error) int {
	switch {
	case errors.Is(err, job.ErrInternal): // a stack keeps its lines
		for line := range strings.Lines(strings.ReplaceAll(err.Error(), "\n\t", "\n    ")) {
			printLine(stderr, program, strings.TrimSuffix(line, "\n"))
		}
	case err != nil && !errors.Is(err, outfile.ErrReaderGone):
		printLine(stderr, program, firstFailure(err).Error())
	}
	return ExitStatus(err)
}

// IsUsageError reports whether err is a mistake in the command line.
func IsUsageError(err error) bool { return ExitStatus(err) == exitUsage }

// ExitStatus returns the status of a run that ends with err.
func ExitStatus(err error) int {
	var stopped interruption
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, outfile.ErrReaderGone):
		return exitSignal + int(syscall.SIGPIPE)
	case errors.As(err, &stopped):
		return exitSignal + int(stopped.signal)
	case errors.As(err, new(usageError)), errors.Is(err, rdfsum.ErrOption):
		return exitUsage
	case errors.Is(err, ErrDrift):
		return exitDrift
	}
	return exitFailed
}

// firstFailure drops the failures to clean up that errors.Join put on further lines.
func firstFailure(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		if first := joined.Unwrap()[0]; strings.HasPrefix(err.Error()+"\n", first.Error()+"\n") {
			return firstFailure(first)
		}
	}
	return err
}

func printLine(stderr io.Writer, program, text string) {
	_, _ = fmt.Fprintf(stderr, "%s: %s\n", program, term.Visible(text)) // there is nowhere left to complain
}
