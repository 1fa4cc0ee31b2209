package extsort

import "github.com/rdfsum/rdfsum/internal/job/memory"

// A TextStream yields sorted texts. It ends early when its job fails.
//
// It is a tree of losers in which each contender knows how much it shares with
// the text that beat it. Most matches are decided by those lengths alone, so the
// long common prefixes of IRIs are not compared again.
type TextStream struct {
	Text   []byte // valid until Next
	Shared int    // the length of Text's common prefix with the text before it
	Tag    uint64

	readers []textRunReader
	losers  []*textRunReader
	winner  *textRunReader
}

func mergeTexts(runs []textRun, budget *memory.Budget) *TextStream {
	size := 0
	for _, run := range runs {
		size += run.bufferSize() + run.longest
	}
	s := &TextStream{readers: make([]textRunReader, len(runs)), losers: make([]*textRunReader, len(runs))}
	free := memory.Allocate[byte](budget, size).Items
	for i, run := range runs {
		buffer, text := free[:run.bufferSize()], free[run.bufferSize():][:0:run.longest]
		s.readers[i] = textRunReader{run: run, buffer: buffer, text: text, leaf: len(runs) + i}
		s.readers[i].next()
		free = free[len(buffer)+run.longest:]
	}
	return s
}

// Repeated reports whether Text equals the text before it.
func (s *TextStream) Repeated() bool { return s.Shared == len(s.Text) }

// Next moves to the next text and reports whether there is one.
func (s *TextStream) Next() bool {
	winner := s.winner
	switch {
	case len(s.readers) == 0:
		return false
	case winner == nil:
		winner = s.playBelow(1)
	default:
		winner.next()
		for node := winner.leaf / 2; node > 0; node /= 2 {
			if loser := s.losers[node]; loser.shared >= winner.shared {
				winner, s.losers[node] = play(winner, loser)
			}
		}
	}
	s.winner, s.Text, s.Shared, s.Tag = winner, winner.text, winner.shared, winner.tag
	return winner.shared != ended
}

func (s *TextStream) playBelow(node int) *textRunReader {
	if node >= len(s.readers) {
		return &s.readers[node-len(s.readers)]
	}
	winner, loser := play(s.playBelow(2*node), s.playBelow(2*node+1))
	s.losers[node] = loser
	return winner
}

// play decides between two readers whose shared lengths refer to the same, lesser text.
func play(a, b *textRunReader) (winner, loser *textRunReader) {
	switch {
	case a.shared < b.shared:
		return b, a
	case a.shared > b.shared || a.shared == ended:
		return a, b
	}
	shared := a.shared + CommonPrefix(a.text[a.shared:], b.text[a.shared:])
	if shared < len(a.text) && (shared == len(b.text) || b.text[shared] < a.text[shared]) {
		a, b = b, a
	}
	b.shared = shared
	return a, b
}
