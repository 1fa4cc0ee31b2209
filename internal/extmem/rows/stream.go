package rows

import "iter"

// A Stream yields rows in order. A pointer or a batch that it returns is valid
// until its next call, and may be overwritten. It ends early when its job fails.
type Stream[R Row] struct {
	batch []R
	fill  func() []R
}

// NewStream returns the stream of the batches that fill returns, up to the
// first empty one. Fill may be called again after that.
func NewStream[R Row](fill func() []R) *Stream[R] { return &Stream[R]{fill: fill} }

// Empty returns a stream with no rows.
func Empty[R Row]() *Stream[R] { return NewStream(func() []R { return nil }) }

// Map returns the stream of what convert appends for each batch that next returns, up to the first empty one.
func Map[From, To Row](next func() []From, convert func(to []To, from []From) []To) *Stream[To] {
	var converted []To
	return NewStream(func() []To {
		for converted = converted[:0]; len(converted) == 0; {
			batch := next()
			if len(batch) == 0 {
				break
			}
			converted = convert(converted, batch)
		}
		return converted
	})
}

// Buffered returns the next rows without consuming them, and none only at the end.
func (s *Stream[R]) Buffered() []R {
	if len(s.batch) == 0 {
		s.batch = s.fill()
	}
	return s.batch
}

// Reached reports whether the next row is buffered and its first field is not less than key.
func (s *Stream[R]) Reached(key uint64) bool { return len(s.batch) > 0 && first(&s.batch[0]) >= key }

// Consume drops that many rows from the start of Buffered.
func (s *Stream[R]) Consume(count int) { s.batch = s.batch[count:] }

// Discard drops the buffered rows, for a source that has moved elsewhere.
func (s *Stream[R]) Discard() { s.batch = nil }

// Peek returns the next row without consuming it, or nil at the end.
func (s *Stream[R]) Peek() *R {
	if batch := s.Buffered(); len(batch) > 0 {
		return &batch[0]
	}
	return nil
}

// Next returns the next row, or the zero row at the end.
func (s *Stream[R]) Next() (row R) {
	if batch := s.Buffered(); len(batch) > 0 {
		row, s.batch = batch[0], batch[1:]
	}
	return row
}

// NextBatch returns the next rows, and none only at the end.
func (s *Stream[R]) NextBatch() []R {
	batch := s.Buffered()
	s.batch = nil
	return batch
}

// NextBelow is NextBatch for the rows whose first field is less than end.
func (s *Stream[R]) NextBelow(end uint64) []R {
	batch := s.Buffered()
	taken := len(batch)
	if taken > 0 && first(&batch[taken-1]) >= end {
		for taken = 0; first(&batch[taken]) < end; {
			taken++
		}
	}
	s.batch = batch[taken:]
	return batch[:taken]
}

// Batches yields the remaining rows in batches.
func (s *Stream[R]) Batches(yield func([]R) bool) {
	for batch := s.NextBatch(); len(batch) > 0 && yield(batch); {
		batch = s.NextBatch()
	}
}

// Rows yields the remaining rows.
func (s *Stream[R]) Rows(yield func(R) bool) {
	for len(s.Buffered()) > 0 {
		row := s.batch[0]
		if s.batch = s.batch[1:]; !yield(row) {
			return
		}
	}
}

// While yields the next rows for as long as they are wanted, such as those of one group.
func (s *Stream[R]) While(wanted func(*R) bool) iter.Seq[R] {
	return func(yield func(R) bool) {
		for row := s.Peek(); row != nil && wanted(row) && yield(s.Next()); {
			row = s.Peek()
		}
	}
}

// Through yields the next rows whose first field is at most key.
func (s *Stream[R]) Through(key uint64) iter.Seq[R] {
	return s.While(func(row *R) bool { return first(row) <= key })
}

// Read fills a slice with the next rows and returns the part that it filled.
func (s *Stream[R]) Read(into []R) []R {
	filled := 0
	for filled < len(into) && len(s.Buffered()) > 0 {
		n := copy(into[filled:], s.batch)
		s.batch = s.batch[n:]
		filled += n
	}
	return into[:filled]
}
