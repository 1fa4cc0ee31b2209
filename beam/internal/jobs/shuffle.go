package jobs

import (
	"context"
	"iter"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"
)

func init() {
	register.Function3x2(meterPair)
	register.Function2x2(meterOne)
	register.Function2x1(countOfKey)
	register.Function2x1(onePerKey)
	register.Function1x1(onePerRecord)
	register.DoFn1x1[int64, []byte](&figureFn{})
}

const shuffleCounter = "shuffle_bytes"

var shuffled = beam.NewCounter("rdfsum", shuffleCounter)

func shuffledBy(result beam.PipelineResult) (bytes int64) {
	if result == nil {
		return 0
	}
	for _, counter := range result.Metrics().Query(func(r metrics.SingleResult) bool { return r.Name() == shuffleCounter }).Counters() {
		bytes += counter.Result()
	}
	return bytes
}

// group groups collections of (key, value) by key.
func group(s beam.Scope, keyed ...beam.PCollection) beam.PCollection {
	for i := range keyed {
		keyed[i] = beam.ParDo(s, meterPair, keyed[i])
	}
	return beam.CoGroupByKey(s, keyed...)
}

func meterPair(ctx context.Context, key, value []byte) ([]byte, []byte) {
	shuffled.Inc(ctx, int64(len(key)+len(value)))
	return key, value
}

// tally returns each distinct record with its count. Runners add up within a bundle first, so a common record is no hot key.
func tally(s beam.Scope, records beam.PCollection) beam.PCollection {
	return stats.SumPerKey(s, beam.ParDo(s, meterOne, records))
}

func meterOne(ctx context.Context, record []byte) ([]byte, int64) {
	shuffled.Inc(ctx, int64(len(record)+1))
	return record, 1
}

func each(values func(*[]byte) bool) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for {
			var value []byte
			if !values(&value) || !yield(value) {
				return
			}
		}
	}
}

// reportKeys reports the number of a collection's (key, count) as a figure.
func (p *plan) reportKeys(name string, counts beam.PCollection) {
	s := p.Scope.Scope(name)
	p.report(s, name, stats.Sum(s, beam.ParDo(s, onePerKey, counts)))
}

// reportCounts reports the sum or the greatest of the counts in a collection of (key, count).
func (p *plan) reportCounts(name string, combine func(beam.Scope, beam.PCollection) beam.PCollection, counts beam.PCollection) {
	s := p.Scope.Scope(name)
	p.report(s, name, combine(s, beam.ParDo(s, countOfKey, counts)))
}

func (p *plan) report(s beam.Scope, name string, figure beam.PCollection) {
	p.receipts = append(p.receipts, beam.ParDo(s, &figureFn{name}, figure))
}

func onePerKey([]byte, int64) int64          { return 1 }
func countOfKey(_ []byte, count int64) int64 { return count }

type figureFn struct{ Name string }

func (f *figureFn) ProcessElement(figure int64) []byte {
	return encode(receipt{Name: f.Name, Figure: figure})
}

// distinct drops repeated records.
func distinct(s beam.Scope, records beam.PCollection) beam.PCollection {
	return beam.DropValue(s, tally(s, records))
}

// reportRecords reports the number of records in a collection as a figure.
func (p *plan) reportRecords(name string, records beam.PCollection) {
	s := p.Scope.Scope("count " + name)
	p.report(s, name, stats.Sum(s, beam.ParDo(s, onePerRecord, records)))
}

func onePerRecord([]byte) int64 { return 1 }
