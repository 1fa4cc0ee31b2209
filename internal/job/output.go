package job

import "io"

// WriteResult writes text to the user's writer, unless the job has failed. A failed write ends the job.
func (j *Job) WriteResult(w io.Writer, text []byte) {
	if !j.Failed() {
		n, err := w.Write(text)
		j.Meter.BytesWritten.Add(int64(n))
		j.Fail(err)
	}
}

const outputBufferSize = 64 << 10

// An Output gathers text for WriteResult. It must be flushed.
type Output struct {
	job  *Job
	to   io.Writer
	text []byte
}

// Output returns a buffer before the user's writer.
func (j *Job) Output(w io.Writer) *Output {
	return &Output{job: j, to: w, text: make([]byte, 0, outputBufferSize)}
}

// Add adds texts of any length.
func (o *Output) Add(texts ...string) {
	for _, text := range texts {
		gather(o, text)
	}
}

// AddBytes is Add for bytes.
func (o *Output) AddBytes(text []byte) { gather(o, text) }

// Write is AddBytes for those who need an io.Writer. Its failures are the job's.
func (o *Output) Write(text []byte) (int, error) {
	o.AddBytes(text)
	return len(text), nil
}

func gather[Text string | []byte](o *Output, text Text) {
	for len(o.text)+len(text) > outputBufferSize {
		room := outputBufferSize - len(o.text)
		o.text, text = append(o.text, text[:room]...), text[room:]
		o.Flush()
	}
	o.text = append(o.text, text...)
}

// Flush writes what has been gathered.
func (o *Output) Flush() {
	o.job.WriteResult(o.to, o.text)
	o.text = o.text[:0]
}
