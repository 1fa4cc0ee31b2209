package decompress

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"math"

	"github.com/ulikunitz/xz/lzma"
)

const unknownSize uint64 = math.MaxUint64

func agrees(declared, actual uint64) bool { return declared == unknownSize || declared == actual }

type xzBlockHeader struct {
	size, packed, plain, dictionary uint64
}

func parseXzBlockHeader(head []byte) (xzBlockHeader, error) {
	const hasPacked, hasPlain, lzma2Filter = 0x40, 0x80, "\x21\x01"
	header := xzBlockHeader{size: uint64(len(head)), packed: unknownSize, plain: unknownSize}
	end := len(head) - 4
	if !hasCRC(head[:end], head[end:]) {
		return header, errChecksum
	}
	flags, rest := head[1], head[2:end]
	for i, field := range []*uint64{&header.packed, &header.plain} {
		if flags&(hasPacked<<i) == 0 {
			continue
		}
		value, n := binary.Uvarint(rest)
		if n <= 0 {
			return header, errXzLayout
		}
		*field, rest = value, rest[n:]
	}
	rest, isLZMA2 := bytes.CutPrefix(rest, []byte(lzma2Filter))
	if !isLZMA2 || flags&^(hasPacked|hasPlain) != 0 {
		return header, errXzFeature
	}
	if len(rest) == 0 || len(bytes.TrimLeft(rest[1:], "\x00")) > 0 {
		return header, errXzLayout
	}
	dictionary, err := lzma.DecodeDictCap(rest[0])
	header.dictionary = uint64(dictionary)
	return header, err
}

// loneChunkSize returns the plain size of the block ahead if that is one short
// chunk. It spares a tiny file the 8 to 64 MiB that its header names.
func loneChunkSize(in *bufio.Reader) uint64 {
	const stored, compressed = 0x01, 0xE0
	head, _ := in.Peek(5) // The decoder meets any error again.
	if len(head) < 5 {
		return unknownSize
	}
	plain := int(binary.BigEndian.Uint16(head[1:])) + 1
	end := 3 + plain
	if head[0] >= compressed {
		plain += int(head[0]-compressed) << 16
		end = 6 + int(binary.BigEndian.Uint16(head[3:])) + 1
	} else if head[0] != stored {
		return unknownSize
	}
	if chunk, _ := in.Peek(end + 1); len(chunk) <= end || chunk[end] != 0 {
		return unknownSize
	}
	return uint64(plain)
}
