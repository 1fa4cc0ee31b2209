package dictionary

import (
	"bytes"
	"fmt"
	"hash/maphash"
)

// Verify reads both tables of a segment in full, and fails the job unless they
// hold its keys, in order, and the index that belongs to them.
func Verify(folder Folder, segment Segment) {
	// Sums of hashes compare the entries that the keys call for with the index, in any order.
	seed := maphash.MakeSeed()
	sum := verifyPages(folder, segment, seed)
	index := openTable(folder.Open(segment.Index.Name), segment.Index.Mark)
	defer index.close()
	for index.next() {
		sum -= maphash.Bytes(seed, index.key())
	}
	if sum != 0 {
		index.file.Damaged("the index does not match the terms in " + segment.Pages.Name)
	}
}

// verifyPages returns the sum of the hashes of the entries that the index must have.
func verifyPages(folder Folder, segment Segment, seed maphash.Seed) (sum uint64) {
	c := NewCursor(folder, Segments{segment})
	defer c.Close()
	pages, end := c.table(c.pages, 0, segment.Pages), segment.First+segment.Count
	var previous, entry []byte
	for id := segment.First; id < end; id++ {
		key := c.Key(id)
		if key == nil {
			return 0
		}
		// Only the start of a long key is kept, so as not to hold two.
		start := key[:min(len(key), pieceSize)]
		if order := bytes.Compare(previous, start); !segment.Unordered && (order > 0 || order == 0 && len(start) < pieceSize) {
			pages.file.Damaged(fmt.Sprintf("term %d is out of order", id))
			return 0
		}
		previous = append(previous[:0], start...)
		if segment.Unordered {
			entry = appendEntry(entry[:0], key, id)
			sum += maphash.Bytes(seed, entry)
		} else if id+1 == c.end {
			entry = appendEntry(entry[:0], key, c.first)
			sum += maphash.Bytes(seed, entry)
		}
	}
	if c.end != end || pages.next() {
		pages.file.Damaged("it has more terms than the manifest says")
	}
	return sum
}
