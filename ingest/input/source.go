package input

import (
	"cmp"
	"errors"
	"io"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

var errStopped = errors.New("reading was stopped")

// A source is the bytes of the open file. It counts them, and fails once the job has.
type source struct {
	from   io.Reader
	reader *Reader
}

// A sourceError carries any error but a bare io.EOF past the decoders and parsers. It has
// no Unwrap, so none of them can take a wrapped io.EOF or an io.ErrUnexpectedEOF for an end.
type sourceError struct{ error }

func (s source) Read(buffer []byte) (int, error) {
	j := s.reader.job
	if j.Failed() {
		return 0, sourceError{j.Err()}
	}
	n, err := s.from.Read(buffer)
	j.Meter.BytesRead.Add(int64(n))
	s.reader.stage.Done.Add(int64(n))
	if err != nil && err != io.EOF {
		return n, sourceError{err}
	}
	return n, err
}

// interruptible returns a reader of a stream that does not wait for a blocked Read once the job has
// failed or Interrupt is called. That Read stays behind, so it gets a buffer that is never freed.
func (r *Reader) interruptible(stream io.Reader) io.Reader {
	own, abandoned := make([]byte, 256*memory.KiB), false
	return readerFunc(func(buffer []byte) (int, error) {
		if abandoned {
			return 0, errStopped
		}
		var n int
		done, size := make(chan error, 1), min(len(buffer), len(own))
		go r.job.Run(func() {
			var err error
			n, err = stream.Read(own[:size])
			done <- err
		})
		select {
		case err := <-done:
			return copy(buffer, own[:n]), err
		case <-r.job.Done():
		case <-r.interrupted:
		}
		abandoned = true
		return 0, cmp.Or(r.job.Err(), errStopped)
	})
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(buffer []byte) (int, error) { return read(buffer) }
