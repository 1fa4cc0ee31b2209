package decompress

import "io"

// A bitWindow holds the input from the decoder's position on. Positions count bits from the start of the input.
type bitWindow struct {
	in       io.Reader
	data     []byte
	dropped  int64 // bytes before data
	position int64
	capacity int
	ended    bool // why it ended is known to the source
}

// from returns that many bytes, or fewer where the input ends. They are valid until the next call.
func (w *bitWindow) from(position int64, size int) bitReader {
	for !w.ended && w.dropped+int64(len(w.data)) < position/8+int64(size) {
		if len(w.data) == cap(w.data) {
			w.makeRoom()
		}
		n, err := w.in.Read(w.data[len(w.data):cap(w.data)])
		w.data, w.ended = w.data[:len(w.data)+n], err != nil
	}
	data := w.data[position/8-w.dropped:]
	return bitReader{data: data[:min(size, len(data))], at: int(position % 8)}
}

func (w *bitWindow) makeRoom() {
	const tinyFile = 16 << 10
	kept, room := w.data[w.position/8-w.dropped:], w.data[:0]
	if cap(room) == 0 {
		room = make([]byte, 0, tinyFile)
	} else if cap(room) < w.capacity {
		room = make([]byte, 0, w.capacity)
	}
	room = append(room, kept...)
	w.data, w.dropped = room, w.position/8
}

func (w *bitWindow) peek(bits int) (int64, error) {
	in := w.from(w.position, 8)
	if in.at+bits > 8*len(in.data) {
		return 0, io.ErrUnexpectedEOF
	}
	return in.peek(bits), nil
}

// magicShifts has bit s set for the second byte of a block magic that starts s bits into its first.
var magicShifts = func() (shifts [256]byte) {
	for shift := range 8 {
		shifts[uint64(blockMagic)>>(32+shift)&0xFF] |= 1 << shift
	}
	return shifts
}()

// findBlockMagic returns the bit at which the first magic after the first byte starts, or -1.
func findBlockMagic(data []byte) int {
	for i := 2; i < len(data); i++ {
		for shift, shifts := 0, magicShifts[data[i]]; shifts != 0; shift, shifts = shift+1, shifts>>1 {
			if in := (bitReader{data, 8*(i-1) + shift}); shifts&1 == 1 && in.peek(magicBits) == blockMagic {
				return in.at
			}
		}
	}
	return -1
}
