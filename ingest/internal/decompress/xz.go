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

type countingReader struct {
	in    *bufio.Reader
	count uint64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.in.Read(p)
	r.count += uint64(n)
	return n, err
}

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
	packed countingReader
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
	d.packed, d.plain = countingReader{in: d.in}, 0
	d.chunks, err = lzma.Reader2Config{DictCap: int(dictionary)}.NewReader2(&d.packed)
	return err
}

func (d *xzDecoder) blockEnd() error {
	d.chunks = nil
	if !agrees(d.header.packed, d.packed.count) || !agrees(d.header.plain, d.plain) {
		return errXzLayout
	}
	var sum []byte
	if d.check != nil {
		if sum = d.check.Sum(nil); len(sum) != sha256.Size {
			slices.Reverse(sum)
		}
		d.check.Reset()
	}
	record := binary.AppendUvarint(binary.AppendUvarint(nil, d.header.size+d.packed.count+uint64(len(sum))), d.plain)
	d.blocks++
	d.records += uint64(len(record))
	d.recordsCRC = crc32.Update(d.recordsCRC, crc32.IEEETable, record)
	return d.expect(append(make([]byte, -d.packed.count&3), sum...), errChecksum)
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
