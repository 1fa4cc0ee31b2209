package input

import (
	"cmp"
	"slices"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

// shownProblems is how many of each kind are kept to be shown.
const shownProblems = 5

// A Tally counts one kind of problem and keeps the first few of the input, whichever thread finds them.
type Tally struct {
	Count int64
	First []Problem
}

// A Problem is an invalid statement.
type Problem struct {
	File   string
	Number int // of the file among the inputs
	Fault  syntax.Error
}

func (p Problem) String() string { return p.File + ":" + p.Fault.Error() }

// Add counts a problem.
func (t *Tally) Add(p Problem) {
	t.Count++
	at, _ := slices.BinarySearchFunc(t.First, p, func(a, b Problem) int {
		return cmp.Or(a.Number-b.Number, cmp.Compare(a.Fault.Line, b.Fault.Line), a.Fault.Column-b.Fault.Column)
	})
	if at < shownProblems {
		t.First = slices.Insert(t.First, at, p)
		t.First = t.First[:min(len(t.First), shownProblems)]
	}
}

// Lines returns the first few as "file:line:column: cause".
func (t *Tally) Lines() []string {
	var lines []string
	for _, p := range t.First {
		lines = append(lines, p.String())
	}
	return lines
}
