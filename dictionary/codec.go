package dictionary

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// A piece is a zstd frame. Pebble's block checksum covers it.

var (
	encoders = sync.Pool{New: func() any {
		return must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(2*pieceSize), zstd.WithEncoderCRC(false), zstd.WithAllLitEntropyCompression(true)))
	}}
	decoder = sync.OnceValue(func() *zstd.Decoder {
		return must(zstd.NewReader(nil, zstd.WithDecoderMaxMemory(4*pieceSize)))
	})
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err) // the options are constants
	}
	return value
}

func compress(compressed, piece []byte) []byte {
	encoder := encoders.Get().(*zstd.Encoder)
	defer encoders.Put(encoder)
	return encoder.EncodeAll(piece, compressed)
}

func decompress(piece, compressed []byte) ([]byte, error) {
	return decoder().DecodeAll(compressed, piece)
}
