//go:build !purego

package ntriples

import "golang.org/x/sys/cpu"

const vectorSize = 32

var (
	hasVectors  = cpu.X86.HasAVX2 && cpu.X86.HasBMI1
	iriStops    = newByteSet(stopsIRI)
	stringStops = newByteSet(stopsString)
)

// A byteSet holds byte c when byLow[c&15] & byHigh[c>>4] is not zero, which two
// shuffles work out for a whole vector.
type byteSet struct{ byLow, byHigh [16]byte }

// newByteSet spends a bit on each high nibble that occurs, so at most eight may.
func newByteSet(holds func(byte) bool) byteSet {
	var set byteSet
	bit := byte(1)
	for high := range byte(16) {
		for low := range byte(16) {
			if holds(high<<4 | low) {
				set.byHigh[high] = bit
				set.byLow[low] |= bit
			}
		}
		if set.byHigh[high] != 0 {
			bit <<= 1
		}
	}
	return set
}

func scanIRI(text []byte) (length int, ascii bool) {
	if hasVectors && len(text) >= vectorSize {
		return scanAVX2(text, &iriStops)
	}
	return scanIRIWords(text)
}

func scanString(text []byte) (length int, ascii bool) {
	if hasVectors && len(text) >= vectorSize {
		return scanAVX2(text, &stringStops)
	}
	return scanStringWords(text)
}

// scanAVX2 needs at least vectorSize bytes of text.
//
//go:noescape
func scanAVX2(text []byte, stops *byteSet) (length int, ascii bool)
