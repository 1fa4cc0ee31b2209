package shell

import (
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestFlagsMayStandAnywhere(t *testing.T) {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "store"}, &cli.StringFlag{Name: "k"}, &cli.StringFlag{Name: "o", Aliases: []string{"output"}},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}}, &cli.BoolFlag{Name: "edge-counts"},
	}
	app := &cli.App{Commands: []*cli.Command{
		{Name: "ingest", ArgsUsage: "INPUT...", Flags: flags}, {Name: "summarize", ArgsUsage: "[INPUT...]", Flags: flags},
	}}
	for words, want := range map[string]string{
		"--store dump ingest a -q b":           "ingest --store=dump --quiet -- a b",
		"summarize - --output - -k=2":          "summarize --o=- --k=2 -- -",
		"ingest a -- --quiet -- -x":            "ingest -- a --quiet -- -x",
		"-- ingest --help":                     "ingest -- --help",
		"summarize --k -1 --edge-counts=false": "summarize --k=-1 --edge-counts=false --",
		"ingest a --help":                      "help ingest",
	} {
		arranged, err := arrange(app, strings.Fields(words))
		if got := strings.Join(arranged, " "); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", words, got, err, want)
		}
	}
}
