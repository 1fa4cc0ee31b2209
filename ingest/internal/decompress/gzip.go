package decompress

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"
)

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1F, 0x8B}) }

// A gzipDecoder steps from member to member itself, because the library takes
// the zeros that tape and block devices pad a file with for damage.
type gzipDecoder struct {
	in     *bufio.Reader
	member gzip.Reader
}

var gzipDecoders = sync.Pool{New: func() any { return new(gzipDecoder) }}

func openGzip(in *bufio.Reader, _ int, _ Claim) (decoder, error) {
	d := gzipDecoders.Get().(*gzipDecoder)
	d.in = in
	return d, d.nextMember()
}

func (d *gzipDecoder) release() { gzipDecoders.Put(d) }

func (d *gzipDecoder) Read(p []byte) (int, error) {
	for {
		n, err := d.member.Read(p)
		if errors.Is(err, io.EOF) {
			err = d.nextMember()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

func (d *gzipDecoder) nextMember() error {
	next, err := d.in.Peek(1)
	if err != nil {
		return err
	}
	if next[0] == 0 {
		return d.skipPadding()
	}
	if err := d.member.Reset(d.in); err != nil {
		return unexpected(err)
	}
	d.member.Multistream(false)
	return nil
}

// skipPadding allows zeros only at the end: elsewhere they may be lost members.
func (d *gzipDecoder) skipPadding() error {
	for {
		c, err := d.in.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return gzip.ErrHeader
		}
	}
}
