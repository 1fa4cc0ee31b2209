package decompress

import (
	"encoding/binary"
	"errors"
	"io"
)

// A bzip2 block is not aligned to bytes. Sizes are in bits, the highest first.
//
//	block      magic [48], CRC [32], is randomised [1], origin [24], alphabet, selectors, codes, symbols
//	alphabet   ranges in use [16], bytes in use [16] for each such range
//	selectors  number of codes [3], of selectors [15], each as a move-to-front rank in unary
//	codes      for each: first length [5], then each symbol's length as steps up or down
//	symbols    Huffman-coded move-to-front ranks and runs; a selector names the code of 50
//
// The symbols are the Burrows-Wheeler transform of a text in which a count of
// further repeats follows any four equal bytes. compress/bzip2 would allocate
// 3.6 MB for each block and not tell at which bit it ends, hence this decoder.

const (
	longestText   = 900_000
	longestCode   = 20
	quickCodeBits = 10
	groupSize     = 50
	runThreshold  = 4
)

var (
	errBlock      = errors.New("invalid block")
	errChecksum   = errors.New("checksum mismatch")
	errRandomised = errors.New("randomised block, which bzip2 has not written since 1999")
)

var bzip2CRCTable = func() (table [256]uint32) {
	for i := range table {
		crc := uint32(i) << 24
		for range 8 {
			crc = crc<<1 ^ crc>>31*0x04C11DB7
		}
		table[i] = crc
	}
	return table
}()

// A bitReader gives zeros beyond its data, so that one check at the end is enough.
type bitReader struct {
	data []byte
	at   int
}

func (r *bitReader) peek(n int) int64 {
	var word uint64
	if i := r.at >> 3; i+8 <= len(r.data) {
		word = binary.BigEndian.Uint64(r.data[i:])
	} else if i < len(r.data) {
		var tail [8]byte
		copy(tail[:], r.data[i:])
		word = binary.BigEndian.Uint64(tail[:])
	}
	return int64(word << (r.at & 7) >> (64 - n))
}

func (r *bitReader) read(n int) int {
	value := r.peek(n)
	r.at += n
	return int(value)
}

type huffmanCode struct {
	quick   [1 << quickCodeBits]uint16 // symbol<<5 | length, or 0 for a longer code
	limit   [longestCode + 1]int       // the first code of each length that is not in use
	offset  [longestCode + 1]int       // from a code to its place in symbols
	symbols [258]uint16
}

func (h *huffmanCode) read(in *bitReader, symbols int) error {
	var lengths [258]int
	length := in.read(5)
	for symbol := range symbols {
		for in.read(1) == 1 {
			length += 1 - 2*in.read(1)
		}
		if length < 1 || length > longestCode {
			return errBlock
		}
		lengths[symbol] = length
	}
	clear(h.quick[:])
	code, place := 0, 0
	for length := 1; length <= longestCode; length++ {
		h.offset[length] = place - code
		for symbol := range symbols {
			if lengths[symbol] != length {
				continue
			}
			if code>>length != 0 {
				return errBlock
			}
			if spare := quickCodeBits - length; spare >= 0 {
				for i := range 1 << spare {
					h.quick[code<<spare+i] = uint16(symbol<<5 | length)
				}
			}
			h.symbols[place] = uint16(symbol)
			code, place = code+1, place+1
		}
		h.limit[length] = code
		code <<= 1
	}
	return nil
}

// next returns -1 for bits that are no code.
func (h *huffmanCode) next(in *bitReader) int {
	bits := int(in.peek(longestCode))
	if entry := int(h.quick[bits>>(longestCode-quickCodeBits)]); entry != 0 {
		in.at += entry & 31
		return entry >> 5
	}
	for length := quickCodeBits + 1; length <= longestCode; length++ {
		if code := bits >> (longestCode - length); code < h.limit[length] {
			in.at += length
			return int(h.symbols[code+h.offset[length]])
		}
	}
	return -1
}

// A bzip2Block decodes a block but for its runs, which can take 45 MB and are left to Read.
type bzip2Block struct {
	crc       uint32
	bits      int // length in the input
	size      int // length of text
	unread    runExpander
	codes     [6]huffmanCode
	counts    [256]uint32
	selectors [1 << 15]byte
	text      [longestText]byte
	links     [longestText]uint32
}

// decode gives io.ErrUnexpectedEOF if the block goes on beyond the data.
func (b *bzip2Block) decode(in bitReader) error {
	start := in.at
	in.at += magicBits
	b.crc = uint32(in.read(32))
	randomised, origin := in.read(1), in.read(24)
	err := b.readTransform(&in)
	b.bits = in.at - start
	switch {
	case in.at > 8*len(in.data):
		return io.ErrUnexpectedEOF
	case err != nil:
		return err
	case randomised == 1:
		return errRandomised
	case origin >= b.size:
		return errBlock
	case b.invertTransform(origin) != b.crc:
		return errChecksum
	}
	b.unread = runExpander{text: b.text[:b.size]}
	return nil
}

func (b *bzip2Block) readTransform(in *bitReader) error {
	alphabet := make([]byte, 0, 256)
	ranges := in.read(16)
	for high := range 16 {
		if ranges<<high&0x8000 == 0 {
			continue
		}
		for low := range 16 {
			if in.read(1) == 1 {
				alphabet = append(alphabet, byte(high<<4|low))
			}
		}
	}
	codes, selectors := in.read(3), b.selectors[:in.read(15)]
	if len(alphabet) == 0 || codes < 2 || codes > len(b.codes) {
		return errBlock
	}
	recent := []byte{0, 1, 2, 3, 4, 5}
	for i := range selectors {
		rank := 0
		for in.read(1) == 1 {
			if rank++; rank == codes {
				return errBlock
			}
		}
		selectors[i] = moveToFront(recent, rank)
	}
	for i := range codes {
		if err := b.codes[i].read(in, len(alphabet)+2); err != nil {
			return err
		}
	}
	return b.readSymbols(in, alphabet, selectors)
}

func moveToFront(list []byte, rank int) byte {
	c := list[rank]
	copy(list[1:], list[:rank])
	list[0] = c
	return c
}

func (b *bzip2Block) readSymbols(in *bitReader, alphabet, selectors []byte) error {
	clear(b.counts[:])
	size, weight := 0, 1
	for _, selector := range selectors {
		code := &b.codes[selector]
		for range groupSize {
			symbol, repeats := code.next(in), 1
			switch {
			case symbol < 0:
				return errBlock
			case symbol < 2: // a digit of a run's length, in bijective base 2
				repeats, weight = weight<<symbol, weight*2
			case symbol > len(alphabet):
				b.size = size
				return nil
			default:
				moveToFront(alphabet, symbol-1)
				weight = 1
			}
			if size+repeats > longestText {
				return errBlock
			}
			c := alphabet[0]
			b.counts[c] += uint32(repeats)
			for end := size + repeats; size < end; size++ {
				b.links[size] = uint32(c)
			}
		}
	}
	return errBlock
}

// invertTransform fills text and returns the CRC of what that expands to.
func (b *bzip2Block) invertTransform(origin int) uint32 {
	var sum uint32
	for c, count := range b.counts {
		b.counts[c], sum = sum, sum+count
	}
	links := b.links[:b.size]
	for i := range links {
		c := byte(links[i])
		links[b.counts[c]] |= uint32(i) << 8
		b.counts[c]++
	}
	crc, link := ^uint32(0), links[origin]
	var run runState
	for i := range links {
		link = links[link>>8]
		b.text[i] = byte(link)
		for range run.step(byte(link)) {
			crc = crc<<8 ^ bzip2CRCTable[byte(crc>>24)^run.last]
		}
	}
	return ^crc
}

type runState struct {
	last  byte
	equal int
}

// step takes a byte of text and returns how many copies of last it stands for.
func (r *runState) step(c byte) int {
	if r.equal == runThreshold {
		r.equal = 0
		return int(c)
	}
	if c != r.last {
		r.equal = 0
	}
	r.last = c
	r.equal++
	return 1
}

type runExpander struct {
	text    []byte
	run     runState
	pending int
}

// expand returns less than len(p) only at the end of the text.
func (e *runExpander) expand(p []byte) int {
	text, run, pending, n := e.text, e.run, e.pending, 0
	for ; n < len(p); n++ {
		for pending == 0 && len(text) > 0 {
			pending, text = run.step(text[0]), text[1:]
		}
		if pending == 0 {
			break
		}
		p[n] = run.last
		pending--
	}
	*e = runExpander{text, run, pending}
	return n
}
