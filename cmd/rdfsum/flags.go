package main

import (
	"cmp"
	"os"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/shell"
)

// commonFlags are those of every command that has a store.
func commonFlags() []cli.Flag {
	store := &cli.StringFlag{Name: "store", Usage: "keep the store in `DIR`\n(default $RDFSUM_STORE, else ./rdfsum.store)"}
	return append([]cli.Flag{store}, runFlags("the store; for\na temporary store, the system's temporary folder")...)
}

// runFlags are those of every command. Numbers are read as strings, so that
// the message for a bad one can say what is expected.
func runFlags(defaultTempDir string) []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.StringFlag{Name: "memory", Usage: "use at most `SIZE`, such as 512MiB or 2G, from 64MiB\n" +
			"up; G, GB and GiB all mean 1024 MiB, and so on\n(default a quarter of the machine or container)"},
		&cli.StringFlag{Name: "threads", Usage: "work on `N` threads (default every usable core)"},
		&cli.StringFlag{Name: "temp-dir", Usage: "put scratch files in `DIR` (default " + defaultTempDir + ")"},
	}, metricsFlags(), shell.ReportFlags())
}

func storeDir(c *cli.Context) string {
	return cmp.Or(c.String("store"), os.Getenv("RDFSUM_STORE"), "rdfsum.store")
}

func parseConfig(c *cli.Context) (config rdfsum.Config, err error) {
	config.TempDir = c.String("temp-dir")
	if text := c.String("threads"); text != "" {
		if config.Threads, err = strconv.Atoi(text); err != nil || config.Threads < 1 {
			return config, shell.UsageErrorf("--threads: %q is not a number of threads; give a whole number from 1 up", text)
		}
	}
	if text := c.String("memory"); text != "" {
		config.Memory, err = shell.ParseMemory("--memory", text)
	}
	return config, err
}
