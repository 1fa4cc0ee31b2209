package extsort

import (
	"sort"

	"github.com/rdfsum/rdfsum/internal/extmem/rows"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

const (
	minWindowWords = 1024
	// roundWords is the size of a round that stays in the processor's cache.
	roundWords = 1 << 16
	// buffersPerSource counts a source's window and its share of the three round buffers.
	buffersPerSource = 4
)

// A source is a sorted sequence of packed rows: a window in memory, then the rest of a run.
type source struct {
	window []uint64
	rest   *rows.Stream[uint64] // nil once the window holds all that is left
	buffer []uint64
}

// A merge works in rounds. Every row up to the least of the sources' last
// visible rows is already in view, so a round takes those and merges them in
// pairs. That costs less per row than a heap, as its loops are tight.
type merge struct {
	sources     []source
	words       int
	distinct    bool
	windowWords int
	// A round's result stays valid during the next round, so results alternate.
	results [2][]uint64
	spare   []uint64
	pieces  [][]uint64
	limit   [rows.MaxFields]uint64
}

func newMerge(sources []source, words int, distinct bool, budget *memory.Budget) *merge {
	m := &merge{sources: sources, words: words, distinct: distinct}
	if len(sources) == 0 {
		return m
	}
	m.windowWords = max(min(budget.Available()/8/buffersPerSource/len(sources), max(roundWords/len(sources), 2*minWindowWords)), minWindowWords)
	m.windowWords -= m.windowWords % words
	if len(sources) == 1 && sources[0].rest == nil {
		m.windowWords = len(sources[0].window)
		return m
	}
	round := m.windowWords * len(sources)
	free := memory.Allocate[uint64](budget, buffersPerSource*round).Items
	m.results[0], m.results[1], m.spare, free = free[:round], free[round:2*round], free[2*round:3*round], free[3*round:]
	for i := range sources {
		sources[i].buffer = free[i*m.windowWords:][:m.windowWords]
	}
	return m
}

// next returns the rows of the next round, and none at the end.
func (m *merge) next() []uint64 {
	limit := m.findLimit()
	if limit == nil {
		return nil
	}
	m.pieces = m.pieces[:0]
	for i := range m.sources {
		s := &m.sources[i]
		visible := s.window[:min(len(s.window), m.windowWords)]
		if len(visible) == 0 || rows.LessWords(limit, visible) {
			continue
		}
		taken := m.words * sort.Search(len(visible)/m.words, func(row int) bool {
			return rows.LessWords(limit, visible[row*m.words:])
		})
		m.pieces, s.window = append(m.pieces, visible[:taken]), s.window[taken:]
	}
	if m.spare == nil {
		return m.pieces[0]
	}
	m.results[0], m.results[1] = m.results[1], m.results[0]
	merged := m.mergePieces()
	// A distinct source has the limit at most once, so repeats never span rounds.
	if m.distinct {
		return dropRepeats(merged, m.words)
	}
	return merged
}

// findLimit tops up the windows and returns the last row that the round can take.
func (m *merge) findLimit() []uint64 {
	var limit []uint64
	for i := range m.sources {
		s := &m.sources[i]
		if s.rest != nil && len(s.window) < m.windowWords/2 {
			kept := copy(s.buffer, s.window)
			s.window = s.buffer[:kept+len(s.rest.Read(s.buffer[kept:]))]
			if len(s.window) < m.windowWords {
				s.rest = nil
			}
		}
		if end := min(len(s.window), m.windowWords); end > 0 {
			if last := s.window[end-m.words : end]; limit == nil || rows.LessWords(last, limit) {
				limit = m.limit[:copy(m.limit[:], last)]
			}
		}
	}
	return limit
}

func (m *merge) mergePieces() []uint64 {
	passes := 1
	for count := len(m.pieces); count > 2; count = (count + 1) / 2 {
		passes++
	}
	pieces := m.pieces
	for ; passes > 0; passes-- {
		out := m.spare
		if passes%2 == 1 {
			out = m.results[0]
		}
		for i := 0; i < len(pieces); i += 2 {
			var second []uint64
			if i+1 < len(pieces) {
				second = pieces[i+1]
			}
			size := len(pieces[i]) + len(second)
			mergePair(out[:size], pieces[i], second, m.words)
			pieces[i/2], out = out[:size], out[size:]
		}
		pieces = pieces[:(len(pieces)+1)/2]
	}
	return pieces[0]
}

// A backgroundMerge works on the next round while the caller reads the last.
type backgroundMerge struct {
	merge   *merge
	rounds  chan []uint64 // nil if the merge runs in the caller
	stopped chan struct{}
}

func inBackground(j *job.Job, m *merge) *backgroundMerge {
	b := &backgroundMerge{merge: m}
	if j.Threads == 1 || len(m.sources) < 2 {
		return b
	}
	b.rounds, b.stopped = make(chan []uint64), make(chan struct{})
	go func() {
		defer close(b.rounds)
		j.Run(func() {
			for round := m.next(); len(round) > 0 && !j.Failed(); round = m.next() {
				select {
				case b.rounds <- round:
				case <-b.stopped:
					return
				}
			}
		})
	}()
	return b
}

func (b *backgroundMerge) next() []uint64 {
	if b.rounds == nil {
		return b.merge.next()
	}
	return <-b.rounds
}

func (b *backgroundMerge) stop() {
	if b != nil && b.rounds != nil {
		close(b.stopped)
		for range b.rounds { // waits for the goroutine to let go of the buffers
		}
	}
}
