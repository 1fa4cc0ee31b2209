package main

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// widenPipe lets the writer of a pipe run further ahead, which saves most switches between the two processes.
func widenPipe(pipe *os.File) {
	_, _ = unix.FcntlInt(pipe.Fd(), unix.F_SETPIPE_SZ, memory.MiB) // it works without
}
