package extsort

import (
	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	// batchRows is how many rows are packed or unpacked at a time.
	batchRows = 256
	// maxLaneWords keeps one sort in memory to about half a second, so that a cancelled job stops soon.
	maxLaneWords = 1 << 25
	minLaneRows  = 16
	// mostWords is the widest packed row that the radix sort and the merge have code for.
	mostWords = 5
)

// Config sets up a Rows sorter.
type Config struct {
	Memory   int
	Lanes    int      // producers; at least one
	Bounds   []uint64 // the greatest value of each field
	Distinct bool     // drop repeated rows
}

// Rows sorts rows of integers, by their first field, then their second, and so on.
type Rows struct {
	job    *job.Job
	config Config
	layout layout
	lanes  []*Lane
	runs   []rowRun
	merge  *backgroundMerge
}

// NewRows returns an empty sorter, which must be closed.
func NewRows(j *job.Job, config Config) *Rows {
	config.Lanes = max(config.Lanes, 1)
	s := &Rows{job: j, config: config, layout: newLayout(config.Bounds)}
	if s.layout.words > mostWords {
		panic("a row is too wide to sort")
	}
	for range config.Lanes {
		s.lanes = append(s.lanes, &Lane{sorter: s})
	}
	return s
}

// Lane returns the lane of a producer.
func (s *Rows) Lane(producer int) *Lane { return s.lanes[producer] }

// Add adds one row to the first lane.
func (s *Rows) Add(values ...uint64) { s.lanes[0].Add(values...) }

// Count returns the number of rows added, repeats included. No producer may be running.
func (s *Rows) Count() uint64 {
	var count uint64
	for _, lane := range s.lanes {
		count += lane.count + uint64(len(lane.pending)/s.layout.fields)
	}
	return count
}

// eachLane runs work on every lane, in parallel if there are several.
func (s *Rows) eachLane(work func(*Lane)) {
	if len(s.lanes) == 1 {
		work(s.lanes[0])
		return
	}
	s.job.Workers(len(s.lanes), func(lane int) { work(s.lanes[lane]) })
}

// Sorted ends the adding and returns the rows in order. It is called once.
func (s *Rows) Sorted() *rows.Stream { return s.SortedWithin(s.config.Memory) }

// SortedWithin is Sorted for a caller that needs memory back: from its return
// on, the sorter holds no more than the given bytes.
func (s *Rows) SortedWithin(bytes int) *rows.Stream {
	s.eachLane(func(l *Lane) {
		l.packPending()
		l.sort()
		l.spare.Free()
	})
	held, spilled := 0, false
	for _, l := range s.lanes {
		if l.count > uint64(l.used/s.layout.words) {
			held += 8 * min(len(l.packed.Items), int(l.count)*s.layout.words)
		} else {
			held += 8 * l.used
		}
		spilled = spilled || len(l.runs) > 0
	}
	if spilled || held > bytes-bytes/8 {
		return s.unpacked(s.mergeRuns(bytes))
	}
	var sources []source
	for _, l := range s.lanes {
		if l.used > 0 {
			sources = append(sources, source{window: l.packed.Items[:l.used]})
		}
	}
	return s.unpacked(newMerge(sources, s.layout.words, s.config.Distinct, bytes-held))
}

func (s *Rows) mergeRuns(bytes int) *merge {
	s.eachLane(func(l *Lane) {
		l.spill()
		l.packed.Free()
	})
	var runs []rowRun
	for _, l := range s.lanes {
		runs = append(runs, l.takeRuns()...)
	}
	s.runs = reduce(s.job, runs, bytes, func(group []rowRun, bytes int, into *runFile) rowRun {
		m := s.mergeOf(group, bytes)
		defer m.free()
		writer := rows.NewWriter(into.File, s.layout.words)
		for batch := m.next(); len(batch) > 0; batch = m.next() {
			writer.Add(batch...)
		}
		return rowRun{writer.Finish(), into}
	})
	return s.mergeOf(s.runs, bytes)
}

func (s *Rows) mergeOf(runs []rowRun, bytes int) *merge {
	sources := make([]source, len(runs))
	for i, r := range runs {
		sources[i].rest = &r.table.CursorWithin(runReadSize).Stream
	}
	return newMerge(sources, s.layout.words, s.config.Distinct, bytes-len(runs)*runCursorCost)
}

func (s *Rows) unpacked(m *merge) *rows.Stream {
	s.merge = inBackground(s.job, m)
	layout := &s.layout
	var packed, batch []uint64
	return rows.NewStream(layout.fields, func() []uint64 {
		if len(packed) == 0 {
			packed = s.merge.next()
		}
		count := min(len(packed)/layout.words, batchRows)
		if cap(batch) < count*layout.fields {
			batch = make([]uint64, count*layout.fields)
		}
		batch = batch[:count*layout.fields]
		layout.unpack(batch, packed)
		packed = packed[count*layout.words:]
		return batch
	})
}

// Close frees the sorter's memory and disk space, and ends its stream. It may be called again.
func (s *Rows) Close() {
	if s.merge != nil {
		s.merge.stop()
		s.merge = nil
	}
	for _, l := range s.lanes {
		l.packed.Free()
		l.spare.Free()
		releaseAll(l.takeRuns())
	}
	releaseAll(s.runs)
	s.lanes, s.runs = nil, nil
}

const (
	runReadSize   = 16 * memory.KiB
	runCursorCost = runReadSize + 16*memory.KiB
)

type rowRun struct {
	table rows.Table
	*runFile
}

func (rowRun) readCost() int { return runCursorCost + buffersPerSource*8*minWindowWords }
