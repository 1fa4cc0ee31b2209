package shell

import (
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
