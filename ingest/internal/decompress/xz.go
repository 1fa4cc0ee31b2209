package decompress

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ulikunitz/xz/lzma"
)

// An xz file is a run of streams, each followed by zeros in fours. Numbers are little-endian or varints.
//
//	stream  FD "7zXZ" 00, flags [2], CRC-32 [4], blocks, index, footer
//	block   header, LZMA2 chunks, padding to 4, check [0 to 32]
//	header  size/4-1 [1], flags [1], optional packed and plain size, filters, padding, CRC-32 [4]
//	index   00, block count, each block's unpadded and plain size, padding to 4, CRC-32 [4]
//	footer  CRC-32 [4], index size/4-1 [4], flags [2], "YZ"
//
// The library decodes only the chunks, as its reader of whole files allocates
// whatever dictionary a header names.

const (
	xzMagic    = "\xFD7zXZ\x00"
	xzOverhead = 1 << 20
)

var (
	errXzFeature = errors.New("xz data uses a filter or check that is not supported; decompress it with xz -d first")
	errXzLayout  = errors.New("invalid header, index or padding")
	xzCRC64      = crc64.MakeTable(crc64.ECMA)
)

// isXz also takes a file that is cut short within the magic number.
func isXz(head []byte) bool { return len(head) >= 2 && strings.HasPrefix(xzMagic, string(head)) }

type xzDecoder struct {
	in     *bufio.Reader
	claim  Claim
	flags  []byte    // nil between streams
	check  hash.Hash // nil if the stream has none
	blocks uint64
	// The index is compared by its length and CRC, so that any number of blocks takes no memory.
	records    uint64
	recordsCRC uint32

	header xzBlockHeader
	packed io.LimitedReader // only to count: its limit is never reached
	plain  uint64
	chunks *lzma.Reader2 // nil between blocks
}

func openXz(in *bufio.Reader, _ int, claim Claim) (decoder, error) {
	d := &xzDecoder{in: in, claim: claim}
	return d, d.nextBlock()
}

func (*xzDecoder) release() {}

func (d *xzDecoder) Read(p []byte) (int, error) {
	for d.chunks != nil {
		n, err := d.chunks.Read(p)
		d.plain += uint64(n)
		if d.check != nil {
			d.check.Write(p[:n])
		}
		// The library also gives io.EOF for input that ends just after a chunk's header.
		if err = unexpected(err); err != nil && d.chunks.EOS() {
			if err = d.blockEnd(); err == nil {
				err = d.nextBlock()
			}
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
	return 0, io.EOF
}

// take returns bytes that are valid until the next read.
func (d *xzDecoder) take(n int) ([]byte, error) {
	data, err := d.in.Peek(n)
	_, _ = d.in.Discard(len(data)) // Buffered bytes can always be discarded.
	return data, unexpected(err)
}

func (d *xzDecoder) expect(want []byte, mismatch error) error {
	got, err := d.take(len(want))
	if !bytes.HasPrefix(want, got) {
		return mismatch
	}
	return err
}

func hasCRC(data, crc []byte) bool {
	return crc32.ChecksumIEEE(data) == binary.LittleEndian.Uint32(crc)
}

// nextBlock leaves chunks nil at the end of the input.
func (d *xzDecoder) nextBlock() error {
	for {
		next, err := d.in.Peek(1)
		switch {
		case err != nil && d.flags == nil && errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return unexpected(err)
		case d.flags == nil && next[0] == 0:
			err = d.expect(make([]byte, 4), errXzLayout)
		case d.flags == nil:
			err = d.streamHeader()
		case next[0] == 0:
			err = d.streamEnd()
		default:
			return d.blockStart(4 * (int(next[0]) + 1))
		}
		if err != nil {
			return err
		}
	}
}

func (d *xzDecoder) streamHeader() error {
	if err := d.expect([]byte(xzMagic), errMagic); err != nil {
		return err
	}
	head, err := d.take(6)
	if err != nil {
		return err
	}
	if !hasCRC(head[:2], head[2:]) {
		return errChecksum
	}
	*d = xzDecoder{in: d.in, claim: d.claim, flags: slices.Clone(head[:2])}
	switch binary.BigEndian.Uint16(head) {
	case 0:
	case 1:
		d.check = crc32.NewIEEE()
	case 4:
		d.check = crc64.New(xzCRC64)
	case 10:
		d.check = sha256.New()
	default:
		return errXzFeature
	}
	return nil
}

func (d *xzDecoder) blockStart(headerSize int) error {
	head, err := d.take(headerSize)
	if err != nil {
		return err
	}
	if d.header, err = parseXzBlockHeader(head); err != nil {
		return err
	}
	// No match reaches beyond its block, so a short block needs no more than its size.
	dictionary := int64(max(lzma.MinDictCap, min(d.header.dictionary, d.header.plain, loneChunkSize(d.in))))
	if needed := dictionary + xzOverhead; !d.claim(needed) {
		return &WindowError{Needed: needed}
	}
	d.packed, d.plain = io.LimitedReader{R: d.in, N: math.MaxInt64}, 0
	d.chunks, err = lzma.Reader2Config{DictCap: int(dictionary)}.NewReader2(&d.packed)
	return err
}

func (d *xzDecoder) blockEnd() error {
	d.chunks = nil
	packed := uint64(math.MaxInt64 - d.packed.N)
	if !agrees(d.header.packed, packed) || !agrees(d.header.plain, d.plain) {
		return errXzLayout
	}
	var sum []byte
	if d.check != nil {
		if sum = d.check.Sum(nil); len(sum) != sha256.Size {
			slices.Reverse(sum)
		}
		d.check.Reset()
	}
	record := binary.AppendUvarint(binary.AppendUvarint(nil, d.header.size+packed+uint64(len(sum))), d.plain)
	d.blocks++
	d.records += uint64(len(record))
	d.recordsCRC = crc32.Update(d.recordsCRC, crc32.IEEETable, record)
	return d.expect(append(make([]byte, -packed&3), sum...), errChecksum)
}

func (d *xzDecoder) streamEnd() error {
	head := binary.AppendUvarint([]byte{0}, d.blocks)
	if err := d.expect(head, errXzLayout); err != nil {
		return err
	}
	index, records := crc32.ChecksumIEEE(head), uint32(0)
	for left := d.records; left > 0; {
		part, err := d.take(int(min(left, bufferSize)))
		if err != nil {
			return err
		}
		index, records = crc32.Update(index, crc32.IEEETable, part), crc32.Update(records, crc32.IEEETable, part)
		left -= uint64(len(part))
	}
	if records != d.recordsCRC {
		return errXzLayout
	}
	size := uint64(len(head)) + d.records
	tail := make([]byte, -size&3)
	tail = binary.LittleEndian.AppendUint32(tail, crc32.Update(index, crc32.IEEETable, tail))
	footer := append(binary.LittleEndian.AppendUint32(nil, uint32((size+3)/4)), d.flags...)
	tail = binary.LittleEndian.AppendUint32(tail, crc32.ChecksumIEEE(footer))
	d.flags = nil
	return d.expect(slices.Concat(tail, footer, []byte("YZ")), errXzLayout)
}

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
