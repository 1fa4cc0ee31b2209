package shell

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func TestErrorIsOneLineOfVisibleText(t *testing.T) {
	for want, err := range map[string]error{
		`a\nb\x1b[2J\xff\u202e: "é\"`: errors.New("a\nb\x1b[2J\xff\u202e: \"é\\\""),
		"the cause":                   errors.Join(errors.Join(errors.New("the cause"), errors.New("a sequel")), nil),
	} {
		var stderr strings.Builder
		if status := conclude(&stderr, "rdfsum", err); status != exitFailed || stderr.String() != "rdfsum: "+want+"\n" {
			t.Errorf("got status %d and %q, want %q", status, stderr.String(), want)
		}
	}
}

func TestPanicIsReportedAsABugWithItsStack(t *testing.T) {
	for _, err := range []error{
		guard(func() error { panic("oops") }),
		UntilSignal(t.Context(), func(context.Context) error { panic("oops") }),
	} {
		var stderr strings.Builder
		status := conclude(&stderr, "rdfsum", err)
		message, stack, _ := strings.Cut(stderr.String(), "\n")
		if status != exitFailed || !strings.Contains(message, "oops; this is a bug in rdfsum") || !strings.Contains(stack, "exit_test.go:") {
			t.Errorf("got status %d and %s", status, stderr.String())
		}
	}
}
