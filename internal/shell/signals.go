package shell

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// patience is how long cancelled work gets to return. It cannot while it waits
// for a pipe, and giving up on it is no worse for the store than a kill.
const patience = 700 * time.Millisecond

// An interruption is the error of a run that a signal stopped.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string {
	return fmt.Sprintf("stopped by a signal (%s); run the command again to finish", i.signal)
}

// UntilSignal runs work and cancels it on a signal to stop. It may return while work is stuck.
func UntilSignal(ctx context.Context, work func(context.Context) error) error {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as nohup leaves it
		signal.Notify(signals, syscall.SIGHUP)
	}
	// A closed pipe must fail the write, not end the process before it has cleaned up.
	signal.Ignore(syscall.SIGPIPE)

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	done := make(chan error, 1)
	go func() { done <- guard(func() error { return work(ctx) }) }()

	select {
	case err := <-done:
		return err
	case received := <-signals:
		cancel(interruption{received.(syscall.Signal)})
	}
	select {
	case err := <-done:
		if err == nil { // the signal came too late to stop anything
			return nil
		}
	case <-time.After(patience):
	}
	return context.Cause(ctx)
}
