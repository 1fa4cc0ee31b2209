package jobs

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/rdfsum/rdfsum/internal/rdf/naming"
)

func init() {
	register.DoFn1x2[[]byte, []byte, []byte](&keyRequestFn{})
	register.DoFn2x0[[]byte, func([]byte, []byte)](&keyNameFn{})
	register.Function4x1(answerRequests)
}

// id is the length of a node's id, and of a name.
const id = naming.Size

// withNames replaces the id that starts each request with that node's name.
//
// One key would bring all requests for a class or a common literal to one worker. So a hub
// has several keys: its name goes to each, and a request to the one that its hash picks.
func withNames(s beam.Scope, hubs lookup, requests, names beam.PCollection) beam.PCollection {
	return beam.ParDo(s, answerRequests, group(s, beam.ParDo(s, &keyNameFn{hubs}, names), beam.ParDo(s, &keyRequestFn{hubs}, requests)))
}

// keysOf returns the number of keys of the node that a record starts with. Every worker can
// hold the hubs: a graph has at most twice its triples over Cluster.HubEdges.
func keysOf(hubs *lookup, record []byte) uint64 {
	keys, _ := binary.Uvarint(hubs.find(record))
	return max(keys, 1)
}

func saltedKey(record []byte, salt uint64) []byte { return binary.AppendUvarint(record[:id:id], salt) }

type keyRequestFn struct{ Hubs lookup }

func (f *keyRequestFn) Setup(ctx context.Context) error { return f.Hubs.load(ctx) }

func (f *keyRequestFn) ProcessElement(request []byte) (key, rest []byte) {
	return saltedKey(request, uint64(crc32.ChecksumIEEE(request))%keysOf(&f.Hubs, request)), request[id:]
}

type keyNameFn struct{ Hubs lookup }

func (f *keyNameFn) Setup(ctx context.Context) error { return f.Hubs.load(ctx) }

func (f *keyNameFn) ProcessElement(record []byte, emit func([]byte, []byte)) {
	for salt := range keysOf(&f.Hubs, record) {
		emit(saltedKey(record, salt), record[2*id:])
	}
}

func answerRequests(_ []byte, names, requests func(*[]byte) bool, emit func([]byte)) error {
	found := slices.Collect(each(names))
	if len(found) != 1 {
		return errors.New("a node has no name or several; the runner lost or repeated records")
	}
	for rest := range each(requests) {
		emit(slices.Concat(found[0], rest))
	}
	return nil
}
