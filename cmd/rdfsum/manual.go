package main

import (
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func manualCommand() *cli.Command {
	return &cli.Command{
		Name:  "manual",
		Usage: "print the man page",
		Description: `Writes the help of all commands as one page in roff.

Examples:
  rdfsum manual | man -l -
  rdfsum manual > ~/.local/share/man/man1/rdfsum.1`,
		Action: func(*cli.Context) error { return shell.Print(shell.Manual(application(), manualAppendix)) },
	}
}

const manualAppendix = `.SH ENVIRONMENT
.TP
.B RDFSUM_STORE
The store, unless \fB\-\-store\fR names one.
.SH EXIT STATUS
.TP
.B 0
Done.
.TP
.B 1
Failed.
.TP
.B 2
Wrong usage.
Nothing was touched.
.TP
.B 3
\fBdiff \-\-fail\-on\fR found drift.
.TP
.B 128 + N
Stopped by signal N.
A closed output pipe gives 141.
.SH SEE ALSO
The full reference is the folder \fIdocs\fR
of the source or of a release archive.
The Debian package has it in \fI/usr/share/doc/rdfsum\fR.
`
