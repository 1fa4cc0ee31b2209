package decompress

import (
	"bufio"
	"errors"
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
