package input

import (
	"cmp"
	"io"
	"iter"
	"runtime/debug"

	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// A transcoder gives the statements of a streaming parser as N-Triples, so that
// every syntax takes one path from there on. The parser runs as a coroutine,
// and writes straight into the buffer of each Read.
type transcoder struct {
	// sinceStatement counts the bytes read since the last statement. Many mean a long term.
	sinceStatement int

	space  []byte
	pause  func(struct{}) bool
	resume func() (struct{}, bool)
	stop   func()
	err    error
}

func newTranscoder(source io.Reader, graphs *syntax.Graphs, beforeLong func(), parse func(io.Reader, syntax.Emit) error) *transcoder {
	t := new(transcoder)
	// The parser's source notices a long term while that is still coming in.
	watched := readerFunc(func(buffer []byte) (int, error) {
		n, err := source.Read(buffer)
		before := t.sinceStatement
		if t.sinceStatement += n; t.sinceStatement > memory.MiB && t.sinceStatement/memory.MiB > before/memory.MiB {
			beforeLong()
			// A parser's buffers grow on the Go heap, and leave smaller ones behind.
			debug.FreeOSMemory()
		}
		return n, err
	})
	t.resume, t.stop = iter.Pull(func(pause func(struct{}) bool) {
		t.pause = pause
		t.err = cmp.Or(parse(watched, func(subject, predicate, object, graph []byte) error {
			if t.sinceStatement > memory.MiB {
				debug.FreeOSMemory()
			}
			t.sinceStatement = 0
			if !graphs.Select(graph) {
				return nil
			}
			return t.write(subject, []byte(" "), predicate, []byte(" "), object, []byte(" .\n"))
		}), io.EOF)
	})
	return t
}

func (t *transcoder) write(parts ...[]byte) error {
	for _, part := range parts {
		for len(part) > len(t.space) {
			part, t.space = part[copy(t.space, part):], nil
			if !t.pause(struct{}{}) {
				return errStopped
			}
		}
		t.space = t.space[copy(t.space, part):]
	}
	return nil
}

func (t *transcoder) Read(buffer []byte) (int, error) {
	t.space = buffer
	t.resume()
	return len(buffer) - len(t.space), t.err
}

func (t *transcoder) Close() error {
	t.stop()
	return nil
}
