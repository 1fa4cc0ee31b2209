//go:build unix

package outfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// claim locks a file until release, which is never nil, or the end of the process.
func claim(path string) (release func(), err error) {
	handle, err := os.OpenFile(path, os.O_WRONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return func() {}, err
	}
	if err = unix.Flock(int(handle.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		err = errClaimed
	}
	return func() { _ = handle.Close() }, err
}

func checkWritable(path string) error { return unix.Access(path, unix.W_OK) }

func isBrokenPipe(err error) bool { return errors.Is(err, unix.EPIPE) }
