package job

import (
	"io"
	"slices"
	"sync"
)

const outputBufferSize = 256 << 10

// An Output fills one buffer while another is being written. A failed write ends the job. It must be closed.
type Output struct {
	// Text is the buffer being filled. Short pieces may be appended to it, if a call of Add follows.
	Text []byte

	job     *Job
	write   func([]byte)
	spare   []byte
	flushed int
	writing sync.WaitGroup
}

// Output returns a buffer before the user's writer.
func (j *Job) Output(w io.Writer) *Output {
	return &Output{job: j, write: func(text []byte) {
		n, err := w.Write(text)
		if err == nil && n < len(text) {
			err = io.ErrShortWrite
		}
		j.Meter.BytesWritten.Add(int64(n))
		j.Fail(err)
	}}
}

// Output returns a buffer before the end of the file.
func (f *File) Output() *Output { return &Output{job: f.job, write: f.Append} }

// Add adds texts of any length.
func (o *Output) Add(texts ...string) {
	for _, text := range texts {
		add(o, text)
	}
}

// AddBytes is Add for bytes.
func (o *Output) AddBytes(text []byte) { add(o, text) }

// Write is AddBytes for those who need an io.Writer. Its failures are the job's.
func (o *Output) Write(text []byte) (int, error) {
	add(o, text)
	return len(text), nil
}

func add[Text string | []byte](o *Output, text Text) {
	for len(o.Text)+len(text) > outputBufferSize {
		room := max(outputBufferSize-len(o.Text), 0)
		o.Text, text = append(o.Text, text[:room]...), text[room:]
		o.flush()
	}
	o.Text = append(o.Text, text...)
}

// AddFile adds all that a file holds.
func (o *Output) AddFile(f *File) {
	for at := int64(0); at < f.Size() && !o.job.Failed(); at += outputBufferSize {
		o.flush()
		length := int(min(f.Size()-at, outputBufferSize))
		o.Text = slices.Grow(o.Text, length)[:length]
		f.Fill(o.Text, at)
	}
}

// Len returns the number of bytes added.
func (o *Output) Len() int { return o.flushed + len(o.Text) }

func (o *Output) flush() {
	o.writing.Wait()
	full := o.Text
	o.Text, o.spare, o.flushed = o.spare[:0], full, o.Len()
	if len(full) > 0 && !o.job.Failed() {
		o.writing.Go(func() { o.job.Run(func() { o.write(full) }) })
	}
}

// Close writes the rest and waits for it.
func (o *Output) Close() {
	o.flush()
	o.writing.Wait()
}
