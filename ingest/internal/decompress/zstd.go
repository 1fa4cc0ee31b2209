package decompress

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/zstd"
)

const (
	// largestWindow is the most that the format can ask for.
	largestWindow = 1<<41 + 7<<38
	// largestPooledWindow covers every level short of --ultra and --long.
	// Larger windows should be freed for the work that follows the input.
	largestPooledWindow = 8 << 20
)

// zstdOverhead is what a decoder holds beside the window: two more blocks in
// its ring, three block buffers, its tables, and our input buffer.
func zstdOverhead() int64 {
	const buffers, sequenceList = 1 << 20, 9 << 18
	if runtime.GOARCH == "arm64" {
		// Only there does the library list a block's matches before copying them.
		return buffers + sequenceList
	}
	return buffers
}

var errDictionary = errors.New("zstd data needs a dictionary; decompress it with zstd -D first")

type zstdDecoder struct {
	*zstd.Decoder
	frames zstdFrames
}

var zstdDecoders sync.Pool

func openZstd(in *bufio.Reader, _ int, claim Claim) (decoder, error) {
	d, _ := zstdDecoders.Get().(*zstdDecoder)
	// A decoder keeps the largest window that it has ever had.
	if d == nil || !claim(d.frames.largestWindow+zstdOverhead()) {
		library, err := zstd.NewReader(nil,
			zstd.WithDecoderConcurrency(1),
			zstd.WithDecoderLowmem(false),
			zstd.WithDecoderMaxWindow(largestWindow),
			zstd.WithDecoderMaxMemory(largestWindow))
		if err != nil {
			return nil, err
		}
		d = &zstdDecoder{Decoder: library}
	}
	d.frames = zstdFrames{in: in, claim: claim, largestWindow: d.frames.largestWindow}
	if err := d.frames.frameHeader(); err != nil {
		return d, err
	}
	return d, d.Reset(&d.frames)
}

func (d *zstdDecoder) release() {
	if d.frames.largestWindow <= largestPooledWindow {
		zstdDecoders.Put(d)
	} else {
		d.Close()
	}
}

// A zstd file is a run of frames (RFC 8878). Numbers are little-endian.
//
//	frame      28 B5 2F FD, rest of header [2 to 14], blocks, checksum [0 or 4]
//	block      header [3]: is last (1 bit), type (2), size (21); content
//	skippable  5x 2A 4D 18, size [4], content
//
// The content of a block has the given size, but is one byte for a run.

const (
	blockHeaderSize = 3
	runBlock        = 1
	checksumSize    = 4
)

// isZstd also takes a file that is cut short within the magic number.
func isZstd(head []byte) bool {
	if len(head) == longestMagic && head[0]&0xF0 == 0x50 {
		return string(head[1:]) == "\x2A\x4D\x18"
	}
	return len(head) >= 2 && bytes.HasPrefix([]byte("\x28\xB5\x2F\xFD"), head) //nolint:gocritic // head may be cut short
}

// zstdFrames passes its input on, following the frames so as to see each
// header before the decoder does. The decoder's own limit would not tell how
// large a refused window is, nor tell that from a damaged block.
type zstdFrames struct {
	in            *bufio.Reader
	claim         Claim
	largestWindow int64
	pending       int64 // bytes to pass on before the next header
	inFrame       bool  // the next header is a block's
	hasChecksum   bool
}

func (f *zstdFrames) Read(p []byte) (int, error) {
	if f.pending == 0 && f.inFrame {
		f.blockHeader()
	} else if f.pending == 0 {
		if err := f.frameHeader(); err != nil {
			return 0, err
		}
	}
	n, err := f.in.Read(p[:min(int64(len(p)), f.pending)])
	f.pending -= int64(n)
	return n, unexpected(err)
}

func (f *zstdFrames) frameHeader() error {
	head, err := f.in.Peek(zstd.HeaderMaxSize)
	if len(head) == 0 {
		return err
	}
	var header zstd.Header
	if err := header.Decode(head); errors.Is(err, io.ErrUnexpectedEOF) {
		f.passOnCutHeader()
		return nil
	} else if err != nil {
		return err
	}
	f.pending = int64(header.HeaderSize) + int64(header.SkippableSize)
	if header.Skippable {
		return nil
	}
	if header.DictionaryID != 0 {
		return errDictionary
	}
	window := header.WindowSize
	if header.SingleSegment {
		window = header.FrameContentSize
	}
	if window > largestWindow {
		return zstd.ErrWindowSizeExceeded
	}
	if needed := int64(window) + zstdOverhead(); !f.claim(needed) {
		return &WindowError{Needed: needed}
	}
	f.largestWindow = max(f.largestWindow, int64(window))
	f.inFrame, f.hasChecksum = true, header.HasCheckSum
	return nil
}

func (f *zstdFrames) blockHeader() {
	head, _ := f.in.Peek(blockHeaderSize)
	if len(head) < blockHeaderSize {
		f.passOnCutHeader()
		return
	}
	header := int64(head[0]) | int64(head[1])<<8 | int64(head[2])<<16
	isLast, blockType, size := header&1 == 1, header>>1&3, header>>3
	if blockType == runBlock {
		size = 1
	}
	f.pending = blockHeaderSize + size
	if isLast && f.hasChecksum {
		f.pending += checksumSize
	}
	f.inFrame = !isLast
}

// passOnCutHeader lets the decoder run into the input's end by itself. Were it
// given an error between frames, it would take that for a clean end.
func (f *zstdFrames) passOnCutHeader() {
	f.pending = zstd.HeaderMaxSize
}
