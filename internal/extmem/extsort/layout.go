package extsort

import (
	"math/bits"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
)

// AnyValue is the maximum of a field that may hold any value.
const AnyValue = ^uint64(0)

// A layout packs the fields of a row into as few words as their bounds allow,
// keeping the order of rows. No field straddles two words.
type layout struct {
	fields, words int
	places        [rows.MaxFields]place
}

type place struct {
	word  int
	shift uint
	mask  uint64
}

func newLayout(bounds []uint64) layout {
	l := layout{fields: len(bounds), words: 1}
	free := 64
	for field, bound := range bounds {
		width := bits.Len64(bound)
		if width > free {
			l.words++
			free = 64
		}
		free -= width
		for earlier := range field {
			if l.places[earlier].word == l.words-1 {
				l.places[earlier].shift += uint(width)
			}
		}
		l.places[field] = place{word: l.words - 1, mask: 1<<width - 1}
	}
	return l
}

// pack writes the rows of batch into packed and reports whether all were within their bounds.
func (l *layout) pack(packed, batch []uint64) bool {
	clear(packed)
	var excess uint64
	for field, p := range l.places[:l.fields] {
		var seen uint64
		for from, to := field, p.word; from < len(batch); from, to = from+l.fields, to+l.words {
			seen |= batch[from]
			packed[to] |= batch[from] << (p.shift & 63)
		}
		excess |= seen &^ p.mask
	}
	return excess == 0
}

func (l *layout) unpack(batch, packed []uint64) {
	for field, p := range l.places[:l.fields] {
		for to, from := field, p.word; to < len(batch); to, from = to+l.fields, from+l.words {
			batch[to] = packed[from] >> (p.shift & 63) & p.mask
		}
	}
}
