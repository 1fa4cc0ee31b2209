package extsort

import (
	"github.com/rdfsum/rdfsum/internal/extmem/intern"
	"github.com/rdfsum/rdfsum/internal/job"
)

// Texts sorts byte strings that are not empty. Each may carry an integer tag.
type Texts struct {
	job   *job.Job
	lanes []*TextLane
	runs  []textRun
	merge *TextStream
}

// A TextLane takes the texts of one producer.
type TextLane struct {
	job    *job.Job
	list   *intern.List
	joined []byte
	laneRuns[textRun]
}

// NewTexts returns an empty sorter, which must be closed. Its lanes share memory
// for the texts that Add collects.
func NewTexts(j *job.Job, memory, lanes int) *Texts {
	s := &Texts{job: j}
	for range lanes {
		s.lanes = append(s.lanes, &TextLane{job: j, list: intern.NewList(memory / lanes)})
	}
	return s
}

// Lane returns the lane of a producer.
func (s *Texts) Lane(producer int) *TextLane { return s.lanes[producer] }

// Add adds a text whose tag does not matter.
func (l *TextLane) Add(text []byte) {
	if len(text) > l.list.Longest() {
		l.AddLong(0, text)
		return
	}
	if l.list.Full() {
		l.spill()
	}
	l.list.Append(text)
}

// AddParts is Add for a text in two parts, of which the second may be too long to copy.
func (l *TextLane) AddParts(first, second []byte) {
	if len(first)+len(second) > l.list.Longest() {
		l.AddLong(0, first, second)
		return
	}
	l.joined = append(append(l.joined[:0], first...), second...)
	l.Add(l.joined)
}

func (l *TextLane) spill() {
	l.AddList(l.list, 0)
	l.list.Reset()
}

// AddList adds the texts of a list, each tagged with firstTag plus its number.
func (l *TextLane) AddList(list *intern.List, firstTag uint64) {
	if list.Len() == 0 || l.job.Failed() {
		return
	}
	writer := newTextRunWriter(l.nextFile(l.job))
	var previous []byte
	for entry := range sortedEntries(l.job, list) {
		text := list.Text(entry)
		writer.add(text, CommonPrefix(previous, text), firstTag+uint64(list.Number(entry)))
		previous = text
	}
	l.runs = append(l.runs, writer.finish())
}

// AddLong adds one text, given in parts, as a run of its own. It is not copied in memory.
func (l *TextLane) AddLong(tag uint64, parts ...[]byte) {
	writer := newTextRunWriter(l.nextFile(l.job))
	writer.addParts(tag, parts)
	l.runs = append(l.runs, writer.finish())
}

// Sorted ends the adding and returns the texts in order, reading them within
// the given memory. It is called once.
func (s *Texts) Sorted(memory int) *TextStream {
	s.job.Workers(len(s.lanes), func(lane int) {
		l := s.lanes[lane]
		l.spill()
		l.list.Free()
	})
	var runs []textRun
	for _, l := range s.lanes {
		runs = append(runs, l.takeRuns()...)
	}
	s.runs = reduce(s.job, runs, memory, func(group []textRun, _ int, into *runFile) textRun {
		stream := mergeTexts(group)
		defer stream.free()
		writer := newTextRunWriter(into)
		for stream.Next() {
			writer.add(stream.Text, stream.Shared, stream.Tag)
		}
		return writer.finish()
	})
	s.merge = mergeTexts(s.runs)
	return s.merge
}

// Close frees the sorter's memory and disk space, and ends its stream. It may be called again.
func (s *Texts) Close() {
	if s.merge != nil {
		s.merge.free()
	}
	for _, l := range s.lanes {
		l.list.Free()
		releaseAll(l.takeRuns())
	}
	releaseAll(s.runs)
	*s = Texts{job: s.job}
}
