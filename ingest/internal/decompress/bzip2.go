package decompress

import (
	"bufio"
	"errors"
	"io"
	"math/bits"
	"strings"
	"sync"
)

// A bzip2 file is a run of streams. Sizes are in bits.
//
//	stream  "BZh", level '1' to '9', blocks, end magic [48], combined CRC [32], padding to a byte
//
// Nothing tells where a block ends, so the input ahead is cut into pieces at
// every block magic, and each piece is decoded on a goroutine. That is only a
// guess: a result counts if the blocks before it end where it starts, and a
// block that outruns its piece is decoded again with the pieces that follow.

const (
	magicBits  = 48
	crcBits    = 32
	blockMagic = 0x314159265359
	endMagic   = 0x177245385090

	// longestPiece holds a block of random bytes. Longer blocks are decoded in turn.
	longestPiece = 1 << 20
	// longestBlock allows the longest code for every symbol, and the tables.
	longestBlock = longestText*longestCode/8 + 128<<10
	// A job holds a bzip2Block and a piece, and has a piece's room in the window.
	jobMemory    = 5*longestText + 128<<10 + 2*longestPiece
	windowMemory = longestBlock + 512<<10
)

var errMagic = errors.New("wrong magic number")

// isBzip2 also takes a file that is cut short within the magic number.
func isBzip2(head []byte) bool {
	if len(head) == longestMagic {
		return string(head[:3]) == "BZh" && head[3] >= '1' && head[3] <= '9'
	}
	return len(head) >= 2 && strings.HasPrefix("BZh", string(head)) //nolint:gocritic // head may be cut short
}

func bzip2Memory(jobs int) int64 { return 2*bufferSize + windowMemory + int64(jobs)*jobMemory }

type bzip2Job struct {
	start int64
	piece []byte
	block *bzip2Block
	err   error
	done  sync.WaitGroup
}

var bzip2Jobs = sync.Pool{New: func() any { return &bzip2Job{block: new(bzip2Block)} }}

func (j *bzip2Job) release() {
	j.done.Wait()
	bzip2Jobs.Put(j)
}

type bzip2Decoder struct {
	window    bitWindow
	claim     Claim
	threads   int
	jobs      int         // how many are granted; 0 until a second block is in sight
	ahead     []*bzip2Job // consecutive pieces
	nextPiece int64       // where the last of them ends, or -1 if not at a magic
	current   *bzip2Job
	level     int // 0 between streams
	crc       uint32
}

func openBzip2(in *bufio.Reader, threads int, claim Claim) (decoder, error) {
	if needed := bzip2Memory(1); !claim(needed) {
		return nil, &WindowError{Needed: needed}
	}
	return &bzip2Decoder{window: bitWindow{in: in, capacity: windowMemory}, claim: claim, threads: threads}, nil
}

func (d *bzip2Decoder) release() {
	for _, job := range d.ahead {
		job.release()
	}
	if d.current != nil {
		d.current.release()
	}
}

func (d *bzip2Decoder) Read(p []byte) (int, error) {
	for {
		if d.current != nil {
			if n := d.current.block.unread.expand(p); n > 0 || len(p) == 0 {
				return n, nil
			}
			d.current.release()
			d.current = nil
		}
		if err := d.advance(); err != nil {
			return 0, err
		}
	}
}

func (d *bzip2Decoder) advance() error {
	if d.level == 0 {
		return d.streamHeader()
	}
	magic, err := d.window.peek(magicBits)
	switch {
	case err != nil:
		return err
	case magic == blockMagic:
		return d.nextBlock()
	case magic == endMagic:
		return d.streamEnd()
	}
	return errMagic
}

func (d *bzip2Decoder) streamHeader() error {
	head := d.window.from(d.window.position, longestMagic).data
	switch {
	case len(head) == 0:
		return io.EOF
	case !isBzip2(head) && string(head) != "B":
		return errMagic
	case len(head) < longestMagic:
		return io.ErrUnexpectedEOF
	}
	d.level, d.crc = int(head[3]-'0'), 0
	d.window.position += 8 * longestMagic
	return nil
}

func (d *bzip2Decoder) streamEnd() error {
	d.window.position += magicBits
	crc, err := d.window.peek(crcBits)
	if err != nil {
		return err
	}
	if uint32(crc) != d.crc {
		return errChecksum
	}
	d.level, d.window.position = 0, (d.window.position+crcBits+7)&^7
	return nil
}

func (d *bzip2Decoder) nextBlock() error {
	// Pieces that start within a block that has been read had a false magic.
	for len(d.ahead) > 0 && d.ahead[0].start < d.window.position {
		d.ahead[0].release()
		d.ahead = d.ahead[1:]
	}
	d.decodeAhead()
	err := io.ErrUnexpectedEOF
	if len(d.ahead) > 0 {
		d.current, d.ahead = d.ahead[0], d.ahead[1:]
		d.current.done.Wait()
		err = d.current.err
	} else {
		d.current = bzip2Jobs.Get().(*bzip2Job)
	}
	block := d.current.block
	if errors.Is(err, io.ErrUnexpectedEOF) {
		in := d.window.from(d.window.position, longestBlock)
		if err = block.decode(in); errors.Is(err, io.ErrUnexpectedEOF) && len(in.data) == longestBlock {
			return errBlock
		}
	}
	if err != nil {
		return err
	}
	if block.size > d.level*longestText/9 {
		return errBlock
	}
	d.crc = bits.RotateLeft32(d.crc, 1) ^ block.crc
	d.window.position += int64(block.bits)
	return nil
}

func (d *bzip2Decoder) decodeAhead() {
	if len(d.ahead) == 0 {
		d.nextPiece = d.window.position
	}
	for d.threads > 1 && len(d.ahead) < d.threads && d.nextPiece >= 0 {
		start := d.nextPiece
		in := d.window.from(start, longestPiece)
		if end := findBlockMagic(in.data); end >= 0 {
			in.data, d.nextPiece = in.data[:(end+7)/8], start&^7+int64(end)
		} else {
			d.nextPiece = -1
			if len(d.ahead) == 0 {
				return // A lone block is not worth a goroutine.
			}
		}
		if d.claimJobs(); d.threads == 1 {
			return
		}
		job := bzip2Jobs.Get().(*bzip2Job)
		if job.piece == nil {
			job.piece = make([]byte, 0, longestPiece)
		}
		job.start, in.data = start, append(job.piece[:0], in.data...)
		job.done.Go(func() { job.err = job.block.decode(in) })
		d.ahead = append(d.ahead, job)
	}
}

// claimJobs lowers threads to what memory allows.
func (d *bzip2Decoder) claimJobs() {
	if d.jobs > 0 {
		return
	}
	for d.threads > 1 && !d.claim(bzip2Memory(d.threads)) {
		d.threads--
	}
	d.jobs = d.threads
	if d.jobs > 1 {
		d.window.capacity = windowMemory + d.jobs*longestPiece
	}
}
