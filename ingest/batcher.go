package ingest

import (
	"bytes"

	"github.com/rdfsum/rdfsum/dictionary"
	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/internal/extmem/extsort"
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/tables"
)

// maxStagedKey bounds the keys that are copied together for one parse.
const maxStagedKey = 4 * memory.KiB

// A batcher makes one worker's batches.
type batcher struct {
	job    *job.Job
	all    *batches
	sorter *extsort.TextInput
	budget *memory.Budget // that the sets are taken from
	file   *job.File
	terms  *intern.Set
	memory int

	place   int
	triples *rows.Writer[tables.Edge] // nil between batches

	// predicates spares most triples the hash that a predicate's key starts with.
	predicates       *intern.Set
	predicateNumbers []uint32

	staged   []stagedTerm
	hashes   []uint64
	keys     []byte
	key      []byte
	numbered []tables.Edge
}

// A stagedTerm is a node whose key is ready, or a long one's term.
type stagedTerm struct {
	text      []byte
	isSubject bool
	isLong    bool
}

func newBatcher(j *job.Job, budget *memory.Budget, all *batches, sorter *extsort.TextInput) *batcher {
	b := &batcher{job: j, budget: budget, all: all, sorter: sorter}
	b.makeSets(all.memory)
	return b
}

func (b *batcher) makeSets(bytes int) {
	predicateMemory := min(bytes/16, memory.MiB)
	b.memory, b.terms, b.predicates = bytes, intern.NewSet(b.budget.Take(bytes-2*predicateMemory)), intern.NewSet(b.budget.Take(predicateMemory))
}

// shrink ends the batch if its memory is more than the given bytes, and makes the next ones smaller.
func (b *batcher) shrink(bytes int) {
	if bytes = max(bytes, minBatchMemory); bytes < b.memory {
		b.endBatch()
		b.terms.Free()
		b.predicates.Free()
		b.makeSets(bytes)
	}
}

func (b *batcher) add(triples []ntriples.Triple) {
	b.stage(triples)
	b.terms.Expect(b.hashes)
	var subject uint64
	subjectAt, at := 0, 0 // places in b.staged
	for i := range triples {
		if b.terms.Full() {
			b.endBatch()
		}
		renumber := b.triples == nil // a subject's number holds only within its batch
		if renumber {
			b.beginBatch()
		}
		if b.staged[at].isSubject {
			subjectAt, renumber = at, true
			at++
		}
		if renumber {
			subject = b.nodeNumber(subjectAt)
		}
		b.numbered = append(b.numbered, tables.Edge{Node: subject, Predicate: b.predicateNumber(triples[i].Predicate), Neighbor: b.nodeNumber(at)})
		at++
	}
	b.flush()
}

// stage hashes ahead, so that the set can be told what to expect. It takes the objects, and each subject that differs from the one before.
func (b *batcher) stage(triples []ntriples.Triple) {
	b.staged, b.hashes, b.keys = b.staged[:0], b.hashes[:0], b.keys[:0]
	longest := min(b.terms.Longest(), maxStagedKey)
	var subject []byte
	for i := range triples {
		t := &triples[i]
		if !bytes.Equal(t.Subject, subject) {
			subject = t.Subject
			b.stageTerm(subject, true, longest)
		}
		b.stageTerm(t.Object, false, longest)
	}
}

func (b *batcher) stageTerm(text []byte, isSubject bool, longest int) {
	isLong := len(text) > longest
	var hash uint64
	if !isLong {
		if tag, rest := dictionary.SplitKey(text); tag != nil {
			start := len(b.keys)
			b.keys = append(append(b.keys, tag...), rest...)
			text = b.keys[start:]
		}
		hash = intern.Hash(text)
	}
	b.staged, b.hashes = append(b.staged, stagedTerm{text, isSubject, isLong}), append(b.hashes, hash)
}

func (b *batcher) nodeNumber(at int) uint64 {
	if b.staged[at].isLong {
		return b.numberOfParts(dictionary.SplitKey(b.staged[at].text))
	}
	entry, _ := b.terms.Intern(b.staged[at].text, b.hashes[at])
	return uint64(b.terms.Number(entry))
}

// numberOfParts numbers a key given in two parts. One too long for the batch
// goes straight to the sorter, under a number of its own each time.
func (b *batcher) numberOfParts(first, second []byte) uint64 {
	if len(first)+len(second) > b.terms.Longest() {
		number := uint64(b.terms.Skip())
		b.sorter.AddLong(b.all.firstTag(b.place)+number, first, second)
		return number
	}
	b.key = append(append(b.key[:0], first...), second...)
	entry, _ := b.terms.Intern(b.key, intern.Hash(b.key))
	return uint64(b.terms.Number(entry))
}

func (b *batcher) predicateNumber(iri []byte) uint64 {
	if len(iri) > b.predicates.Longest() {
		return b.numberOfParts(dictionary.AppendPredicatePrefix(nil, iri), iri)
	}
	if b.predicates.Full() {
		b.forgetPredicates()
	}
	entry, added := b.predicates.Intern(iri, intern.Hash(iri))
	if added {
		var prefix [dictionary.PredicatePrefixSize]byte
		number := b.numberOfParts(dictionary.AppendPredicatePrefix(prefix[:0], iri), iri)
		b.predicateNumbers = append(b.predicateNumbers, uint32(number))
	}
	return uint64(b.predicateNumbers[b.predicates.Number(entry)])
}

func (b *batcher) forgetPredicates() {
	b.predicates.Reset()
	b.predicateNumbers = b.predicateNumbers[:0]
}

func (b *batcher) flush() {
	b.triples.AddBatch(b.numbered)
	b.numbered = b.numbered[:0]
}

func (b *batcher) beginBatch() {
	if b.file == nil {
		b.file = b.job.Scratch()
	}
	b.place, b.triples = b.all.reserve(), rows.NewWriter[tables.Edge](b.file)
}

func (b *batcher) endBatch() {
	if b.triples == nil {
		return
	}
	b.flush()
	b.all.set(b.place, batch{terms: b.terms.Count(), triples: b.triples.Finish()})
	b.sorter.AddList(&b.terms.List, b.all.firstTag(b.place))
	b.terms.Reset()
	b.forgetPredicates()
	b.triples = nil
}
