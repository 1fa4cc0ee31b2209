package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/rdfsum/rdfsum/internal/ingest/syntax"
)

// shownProblems is how many of each kind are kept to be shown.
const shownProblems = 5

// A Tally counts one kind of problem and keeps the first few of the input, whichever thread finds them.
type Tally struct {
	Count int64
	first []problem
}

type problem struct {
	file *File
	syntax.Error
}

func (t *Tally) add(p problem) {
	t.Count++
	at, _ := slices.BinarySearchFunc(t.first, p, func(a, b problem) int {
		return cmp.Or(a.file.number-b.file.number, cmp.Compare(a.Line, b.Line), a.Column-b.Column)
	})
	if at < shownProblems {
		t.first = slices.Insert(t.first, at, p)
		t.first = t.first[:min(len(t.first), shownProblems)]
	}
}

// First returns the first few as "file:line:column: cause".
func (t *Tally) First() []string {
	var lines []string
	for _, p := range t.first {
		lines = append(lines, p.file.Name+":"+p.Error.Error())
	}
	return lines
}

// Problems are the statements that were repaired or skipped. Reading must have ended before they are looked at.
type Problems struct {
	Repaired, Skipped Tally

	mutex       sync.Mutex
	skipInvalid bool
	rejects     io.Writer
}

func (p *Problems) repaired(file *File, repair syntax.Error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.Repaired.add(problem{file, repair})
}

// Reject skips a bad line, given with its line end, or returns why it cannot be skipped.
func (p *Problems) Reject(file *File, err *syntax.Error, line []byte) error {
	text := bytes.TrimRight(line, "\r\n")
	switch {
	case !p.skipInvalid:
		return fmt.Errorf("%w (--skip-invalid skips such lines)", err)
	case len(text) == len(line):
		return fmt.Errorf("%w; the file ends within this line, so it may be truncated", err)
	}
	file.skipped.Add(1)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.Skipped.add(problem{file, *err})
	if p.rejects == nil {
		return nil
	}
	_, noteErr := fmt.Fprintf(p.rejects, "# %q:%s\n", file.Name, err)
	_, textErr := p.rejects.Write(text)
	_, endErr := io.WriteString(p.rejects, "\n")
	return cmp.Or(noteErr, textErr, endErr)
}

// Locate puts a file's name before an error.
func Locate(file *File, err error) error {
	if errors.As(err, new(*syntax.Error)) {
		return fmt.Errorf("%s:%w", file.Name, err)
	}
	return fmt.Errorf("%s: %w", file.Name, err)
}
