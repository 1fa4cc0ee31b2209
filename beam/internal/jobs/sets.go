package jobs

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/rdfsum/rdfsum/beam/internal/work"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func([]byte), error](&readFn{})
	register.DoFn1x2[[]byte, []byte, []byte](&scatterFn{})
	register.DoFn3x2[context.Context, []byte, func(*[]byte) bool, []byte, error](&writeFn{})
}

// read returns the records of a set.
func (p *plan) read(name string, set work.Set) beam.PCollection {
	s, shards := p.Scope.Scope("read "+name), [][]byte{}
	for _, shard := range set {
		shards = append(shards, encode(shard))
	}
	p.bytesRead += set.Bytes()
	return beam.ParDo(s, &readFn{string(p.Folder)}, beam.Reshuffle(s, beam.CreateList(s, shards)))
}

type readFn struct{ Folder string }

func (f *readFn) ProcessElement(ctx context.Context, encoded []byte, emit func([]byte)) error {
	var shard work.Shard
	if err := json.Unmarshal(encoded, &shard); err != nil {
		return err
	}
	return work.Folder(f.Folder).Read(ctx, work.Set{shard}, func(record []byte) error {
		emit(record)
		return nil
	})
}

// write makes a set of records, which the job's outcome has under the name.
func (p *plan) write(name string, records beam.PCollection, shards int) {
	s := p.Scope.Scope("write " + name)
	p.receipts = append(p.receipts, beam.ParDo(s, &writeFn{string(p.Folder), name}, group(s, beam.ParDo(s, &scatterFn{shards}, records))))
}

// scatterFn spreads records evenly, and alike on every attempt.
type scatterFn struct{ Shards int }

func (f *scatterFn) ProcessElement(record []byte) (key, value []byte) {
	return shardKey(int(crc32.ChecksumIEEE(record) % uint32(f.Shards))), record
}

func shardKey(number int) []byte { return binary.AppendUvarint(nil, uint64(number)) }

func shardNumber(key []byte) int {
	number, _ := binary.Uvarint(key)
	return int(number)
}

type writeFn struct{ Folder, Set string }

func (f *writeFn) ProcessElement(ctx context.Context, key []byte, records func(*[]byte) bool) ([]byte, error) {
	shard, err := work.Folder(f.Folder).Write(ctx, f.Set, shardNumber(key), func(add func([]byte)) error {
		for record := range each(records) {
			add(record)
		}
		return nil
	})
	return encode(receipt{Name: f.Set, Shard: &shard}), err
}
