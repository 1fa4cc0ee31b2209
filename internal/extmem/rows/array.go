package rows

import (
	"encoding/binary"
	"slices"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	stretchBits   = 11
	stretchLength = 1 << stretchBits
)

// An Array holds a column of values in memory for random access. Each stretch
// is packed at its own width, so the long runs of one value that literals and
// other leaves make cost next to nothing.
type Array struct {
	stretches memory.Buffer[[2]uint64] // least value; bit offset << 8 | width
	packed    memory.Buffer[byte]
	size      int
}

// LoadArray reads count values, or returns nil if they need more than limit bytes.
func LoadArray(values *Stream, count uint64, limit int) *Array {
	stretches := int(count>>stretchBits) + 1
	limit -= 16 * stretches
	if limit < 16 {
		return nil
	}
	a := &Array{
		stretches: memory.Allocate[[2]uint64](stretches),
		packed:    memory.Allocate[byte](int(min(uint64(limit), 8*count+16))),
	}
	buffer := make([]uint64, min(stretchLength, count))
	for i := range stretches {
		stretch := values.Read(buffer)
		if len(stretch) == 0 {
			break
		}
		least := slices.Min(stretch)
		width := bitWidth(slices.Max(stretch) - least)
		size := (len(stretch)*int(width) + 7) / 8
		if a.size+size+8 > len(a.packed.Items) {
			a.Free()
			return nil
		}
		pack(a.packed.Items[a.size:], stretch, 1, least, width)
		a.stretches.Items[i] = [2]uint64{least, uint64(8*a.size)<<8 | uint64(width)}
		a.size += size
	}
	return a
}

// At returns the value with the given ordinal.
func (a *Array) At(ordinal uint64) uint64 {
	stretch := &a.stretches.Items[ordinal>>stretchBits]
	width := stretch[1] & 0xFF
	bit := stretch[1]>>8 + ordinal%stretchLength*width
	return stretch[0] + binary.LittleEndian.Uint64(a.packed.Items[bit/8:])>>(bit%8)&(1<<width-1)
}

// Replace puts the value with that ordinal in place of every stride-th of the
// ordinals. Its loop has no branch on the data, so the cache misses overlap.
func (a *Array) Replace(ordinals []uint64, stride int) {
	for i := 0; i < len(ordinals); i += stride {
		ordinals[i] = a.At(ordinals[i])
	}
}

// Size returns the memory that the array takes.
func (a *Array) Size() int { return a.size + 16*len(a.stretches.Items) }

// Free releases the array.
func (a *Array) Free() {
	a.stretches.Free()
	a.packed.Free()
}
