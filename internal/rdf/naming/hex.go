package naming

import "encoding/binary"

// AppendHex appends the name's 32 lower-case hex digits.
func (n Name) AppendHex(text []byte) []byte {
	text = binary.BigEndian.AppendUint64(text, hexDigits(n.High>>32))
	text = binary.BigEndian.AppendUint64(text, hexDigits(n.High&0xFFFFFFFF))
	text = binary.BigEndian.AppendUint64(text, hexDigits(n.Low>>32))
	return binary.BigEndian.AppendUint64(text, hexDigits(n.Low&0xFFFFFFFF))
}

func (n Name) String() string { return string(n.AppendHex(nil)) }

// hexDigits spells 32 bits in one word: a summary holds names by the million.
func hexDigits(x uint64) uint64 {
	x = (x | x<<16) & 0x0000FFFF0000FFFF
	x = (x | x<<8) & 0x00FF00FF00FF00FF
	x = (x | x<<4) & 0x0F0F0F0F0F0F0F0F
	letters := (x + 0x0606060606060606) >> 4 & 0x0101010101010101
	return x + 0x3030303030303030 + letters*('a'-'0'-10)
}
