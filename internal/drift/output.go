package drift

import (
	"io"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/memory"
)

const outputBufferSize = 64 * memory.KiB

// An output gathers text for a writer. A failed write ends the job.
type output struct {
	job  *job.Job
	to   io.Writer
	text []byte
}

func (o *output) add(text string) { o.text = append(o.text, text...) }

func (o *output) flushIfFull() {
	if len(o.text) >= outputBufferSize {
		o.flush()
	}
}

func (o *output) flush() {
	if !o.job.Failed() {
		n, err := o.to.Write(o.text)
		o.job.Meter.BytesWritten.Add(int64(n))
		o.job.Fail(err)
	}
	o.text = o.text[:0]
}

// beginWriting starts the stage that counts the entries written.
func (c *Comparison) beginWriting() *job.Stage {
	return c.job.Meter.Begin("writing", "entries", c.Classes.total()+c.Patterns.total())
}

func (c Counts) total() int64 { return c.Added + c.Removed + c.Changed }
