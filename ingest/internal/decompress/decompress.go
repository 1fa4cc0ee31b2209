// Package decompress reads input that may be compressed, telling the format
// from the first bytes and never from a name.
//
// Only bzip2 is decoded on other goroutines, which never read the input or
// claim memory, and are gone after Close. Buffers and decoders are reused
// after Close, so that many small files cost little.
package decompress

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"
)

const (
	bufferSize   = 64 << 10
	longestMagic = 4
)

var buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, bufferSize) }}

type compression struct {
	name     string
	suffixes []string
	matches  func(head []byte) bool // is given up to longestMagic bytes
	open     func(in *bufio.Reader, threads int, claim Claim) (decoder, error)
}

// compressions has all that can be read. A new one is a decoder and a line here.
var compressions = []compression{
	{"zstd", []string{".zst", ".zstd"}, isZstd, openZstd},
	{"gzip", []string{".gz"}, isGzip, openGzip},
	{"bzip2", []string{".bz2"}, isBzip2, openBzip2},
	{"xz", []string{".xz"}, isXz, openXz},
}

// IsSuffix reports whether the ending of a name, such as ".gz", is that of a compression.
func IsSuffix(ending string) bool {
	return slices.ContainsFunc(compressions, func(c compression) bool { return slices.Contains(c.suffixes, strings.ToLower(ending)) })
}

// A Claim reports whether a reader may hold that many bytes in all.
type Claim func(bytes int64) bool

// A WindowError reports data whose window, dictionary or block does not fit in memory.
type WindowError struct {
	Needed int64 // the least memory with which NewReader reads past that place
}

func (e *WindowError) Error() string {
	return fmt.Sprintf("compressed data needs %s of memory to decode", humanize.IBytes(uint64(e.Needed)))
}

// NewReader returns the content of r, which is plain, or any number of zstd
// frames, gzip members, or bzip2 or xz streams. It decodes bzip2 on up to
// threads goroutines, fewer if claim grants less. Close does not close r.
//
// Plain and gzip input need less than 256 KiB. For more the reader asks claim,
// and a frame or block that is refused gives a *WindowError, from Read if it is
// not the first. Errors of r come back as they are; other errors say that the
// input is truncated or corrupt.
func NewReader(r io.Reader, threads int, claim Claim) (*Reader, error) {
	in := &Reader{source: source{from: r}, buffer: buffers.Get().(*bufio.Reader)}
	in.buffer.Reset(&in.source)
	// Input shorter than a magic number is plain, and source keeps other errors.
	head, _ := in.buffer.Peek(longestMagic)
	in.decoder = plain{in.buffer}
	if i := slices.IndexFunc(compressions, func(c compression) bool { return c.matches(head) }); i >= 0 {
		var err error
		in.format = compressions[i].name
		if in.decoder, err = compressions[i].open(in.buffer, threads, claim); err != nil {
			return nil, cmp.Or(in.explain(err), in.Close())
		}
	}
	return in, nil
}

// A decoder reads one format. It is not used after release.
type decoder interface {
	io.Reader
	release()
}

type plain struct{ io.Reader }

func (plain) release() {}

// A source remembers how its reader ended. That tells a failing disk from
// damaged data, and keeps a terminal from being asked for its end twice.
type source struct {
	from io.Reader
	err  error
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.from.Read(p)
	}
	return n, s.err
}

// A Reader gives the content of its input.
type Reader struct {
	source  source
	buffer  *bufio.Reader
	format  string
	decoder decoder
	err     error
}

func (r *Reader) Read(p []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.decoder.Read(p)
	if err != nil {
		r.err = r.explain(err)
	}
	return n, r.err
}

// Compressed reports whether the input is decoded.
func (r *Reader) Compressed() bool { return r.format != "" }

// Close gives the decoder and its buffers back.
func (r *Reader) Close() error {
	if r.decoder != nil {
		r.decoder.release()
	}
	if r.buffer != nil {
		r.buffer.Reset(nil)
		buffers.Put(r.buffer)
	}
	*r = Reader{err: fs.ErrClosed}
	return nil
}

// explain turns a decoder's error into one for the user. It does not wrap
// io.ErrUnexpectedEOF, which callers of io.ReadFull take for a clean end.
func (r *Reader) explain(err error) error {
	switch {
	case r.source.err != nil && r.source.err != io.EOF: //nolint:errorlint // only the bare error is an end
		return r.source.err
	case errors.Is(err, io.EOF):
		return io.EOF
	case errors.As(err, new(*WindowError)), errors.Is(err, errDictionary), errors.Is(err, errXzFeature):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF) && r.source.err != nil && r.buffer.Buffered() == 0:
		// With input left, it is a damaged block that ended early.
		return fmt.Errorf("%s data is truncated; get a complete copy of the file", r.format)
	default:
		return fmt.Errorf("%s data is corrupt (%s); get a new copy of the file", r.format, err.Error())
	}
}

// unexpected is for errors in places where the input may not end.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
