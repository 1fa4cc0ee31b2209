package outfile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// claim needs no lock: Windows refuses to remove a file that its writer has open.
func claim(string) (release func(), err error) { return func() {}, nil }

// checkWritable leaves the question to Create, as only an attempt answers it here.
func checkWritable(string) error { return nil }

func isBrokenPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA)
}
