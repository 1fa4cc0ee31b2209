// Package dictionary maps terms to integer ids and back, on disk, in Pebble tables.
// It is a stage of rdfsum and no API: its entry points take a job, which no other program can make.
//
// A dictionary is a list of segments. A segment holds sorted keys under
// consecutive ids, in pages of up to 1,024 keys, in two tables:
//
//	pages   last id of the page [8], piece number [4]  →  a compressed piece
//	index   last key of the page (its first 512 bytes), its first id [8]  →  nothing
//	page    first id, then for each key: bytes shared with the key before, length
//	        of the rest (all uvarints), the rest
//
// Ids in table keys are big-endian. A page is one piece, unless it holds a single
// key longer than 64 KiB: then the first piece ends before the key, and the others
// each hold 64 KiB of it.
package dictionary

import (
	"encoding/binary"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	pageSize      = 16 * memory.KiB
	maxPageKeys   = 1024
	pieceSize     = 64 * memory.KiB
	indexedLength = 512
)

// A File is one of a segment's tables.
type File struct {
	Name string `json:"file"`
	Size int64  `json:"bytes"`
	// Mark is a random number that the table holds under markKey, so that no other table passes for it.
	Mark uint32 `json:"mark"`
}

// A Segment holds the keys with ids from First up to First+Count.
type Segment struct {
	First uint64 `json:"first"`
	Count uint64 `json:"count"`
	Pages File   `json:"pages"`
	Index File   `json:"index"`
	// Unordered marks joined segments, whose keys are not sorted. Its index has an entry for every key.
	Unordered bool `json:"unordered,omitempty"`
}

// Segments describe a dictionary, in the order of their ids.
type Segments []Segment

// Count returns the number of ids.
func (s Segments) Count() uint64 {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].First + s[len(s)-1].Count
}

// A Folder holds a dictionary's files.
type Folder interface {
	Job() *job.Job
	Create(suffix string) *job.File
	Open(name string) *job.File
}

func pieceKey(key []byte, last uint64, piece uint32) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(key, last), piece)
}

func indexedPart(key []byte) []byte { return key[:min(len(key), indexedLength)] }

// appendEntry appends the index's entry for a key.
func appendEntry(entry, key []byte, id uint64) []byte {
	return binary.BigEndian.AppendUint64(append(entry, indexedPart(key)...), id)
}

func splitEntry(entry []byte) (part []byte, id uint64) {
	return entry[:len(entry)-8], binary.BigEndian.Uint64(entry[len(entry)-8:])
}
