// Rdfsum-beam writes the same summary as rdfsum, on an Apache Beam runner.
// Run rdfsum-beam summarize --help for its flags.
package main

import (
	"flag"
	"os"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

const program = "rdfsum-beam"

func main() {
	// A runner starts this same binary on its workers, with Beam's flags alone. Init does not return there.
	if len(os.Args) > 1 && strings.HasPrefix(os.Args[1], "--worker=") {
		flag.Parse()
		beam.Init()
	}
	shell.Main(&cli.App{
		Name:  program,
		Usage: "summarize RDF dumps that outgrow one machine, on Apache Beam",
		Description: `Example:
  rdfsum-beam summarize --k 5 -o summary.nt dump.nt`,
		Commands: []*cli.Command{summarizeCommand()},
	})
}
