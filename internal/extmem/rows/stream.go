package rows

// A Stream yields rows in order. What it returns is valid until its next call.
// It ends early when its job fails.
type Stream struct {
	fields int
	batch  []uint64
	fill   func() []uint64
}

// NewStream returns the stream of the batches that fill returns, up to the
// first empty one. Fill may be called again after that.
func NewStream(fields int, fill func() []uint64) *Stream {
	return &Stream{fields: fields, fill: fill}
}

// Empty returns a stream with no rows.
func Empty(fields int) *Stream { return NewStream(fields, func() []uint64 { return nil }) }

// Fields returns the number of fields in a row.
func (s *Stream) Fields() int { return s.fields }

// Buffered returns the next rows without consuming them, and none only at the end.
func (s *Stream) Buffered() []uint64 {
	if len(s.batch) == 0 {
		s.batch = s.fill()
	}
	return s.batch
}

// Reached reports whether the next row is buffered and its first field is not less than first.
func (s *Stream) Reached(first uint64) bool { return len(s.batch) > 0 && s.batch[0] >= first }

// Consume drops that many values from the start of Buffered.
func (s *Stream) Consume(values int) { s.batch = s.batch[values:] }

// Discard drops the buffered rows, for a source that has moved elsewhere.
func (s *Stream) Discard() { s.batch = nil }

// Peek returns the next row without consuming it, or nil at the end.
func (s *Stream) Peek() []uint64 {
	if batch := s.Buffered(); len(batch) > 0 {
		return batch[:s.fields]
	}
	return nil
}

// Next returns the next row, or nil at the end.
func (s *Stream) Next() []uint64 {
	row := s.Peek()
	s.batch = s.batch[len(row):]
	return row
}

// Batches yields the remaining rows in batches.
func (s *Stream) Batches(yield func(batch []uint64) bool) {
	for batch := s.Buffered(); len(batch) > 0; batch = s.Buffered() {
		s.batch = nil
		if !yield(batch) {
			return
		}
	}
}

// Rows yields the remaining rows.
func (s *Stream) Rows(yield func(row []uint64) bool) {
	for row := s.Next(); row != nil; row = s.Next() {
		if !yield(row) {
			return
		}
	}
}

// TakeBelow returns the next batch of rows whose first field is less than end,
// and none when the next row is not one of them.
func (s *Stream) TakeBelow(end uint64) []uint64 {
	batch := s.Buffered()
	taken := len(batch)
	if taken > 0 && batch[taken-s.fields] >= end {
		for taken = 0; batch[taken] < end; {
			taken += s.fields
		}
	}
	s.batch = batch[taken:]
	return batch[:taken]
}

// Read fills values with the next rows and returns the part that it filled.
func (s *Stream) Read(values []uint64) []uint64 {
	filled := 0
	for filled < len(values) && len(s.Buffered()) > 0 {
		n := copy(values[filled:], s.batch)
		s.batch = s.batch[n:]
		filled += n
	}
	return values[:filled]
}

// Less reports whether row a sorts before the leading fields of b.
func Less(a, b []uint64) bool {
	for field, value := range a {
		if value != b[field] {
			return value < b[field]
		}
	}
	return false
}
