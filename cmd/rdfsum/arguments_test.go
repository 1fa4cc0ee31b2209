package main

import (
	"strings"
	"testing"
)

func TestFlagsMayStandAnywhere(t *testing.T) {
	for words, want := range map[string]string{
		"--store dump ingest a -q b":           "ingest --store=dump --quiet -- a b",
		"summarize - --output - -k=2":          "summarize --o=- --k=2 -- -",
		"ingest a -- --quiet -- -x":            "ingest -- a --quiet -- -x",
		"-- ingest --help":                     "ingest -- --help",
		"summarize --k -1 --edge-counts=false": "summarize --k=-1 --edge-counts=false --",
		"ingest a --help":                      "help ingest",
	} {
		arranged, err := arrange(commands(), strings.Fields(words))
		if got := strings.Join(arranged, " "); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", words, got, err, want)
		}
	}
}

func TestCommandsAgreeOnWhichFlagsTakeValues(t *testing.T) {
	all := commands()
	for _, command := range all {
		for _, flag := range command.Flags {
			for _, name := range flag.Names() {
				if takesValue(flag) != takesValue(findFlag(name, all...)) {
					t.Errorf("%s differs from an earlier command on %s", command.Name, name)
				}
			}
		}
	}
}
