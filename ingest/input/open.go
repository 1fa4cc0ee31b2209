package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/rdfsum/rdfsum/ingest/internal/decompress"
	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/ingest/syntax"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/rdf/naming"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
)

// openNext sets up the layers from the next file's bytes to its lines.
func (r *Reader) openNext() error {
	r.file = r.files[r.opened]
	r.opened++
	raw := r.options.Stdin
	if r.file.path != StandardInput {
		file, err := os.Open(r.file.path)
		if err != nil {
			return fmt.Errorf("%w; check the input's permissions", errors.Unwrap(err))
		}
		raw, r.closers = file, append(r.closers, file)
	}
	if r.file.stream {
		raw = r.interruptible(raw)
	}
	if r.file.midway {
		r.readLines(source{raw, r}, r.options.Format, nil)
		return nil
	}
	content, err := decompress.NewReader(source{raw, r}, r.job.Threads, r.claimForDecoder)
	if err != nil {
		return err
	}
	r.closers = append(r.closers, content)
	text, start, err := decodeText(content, r.head[:])
	if err = cmp.Or(err, foreignContent(start.text)); err != nil {
		return err
	}
	r.file.encoded = start.utf16 || content.Compressed()
	format := r.options.Format
	if format == "" {
		format = detect(r.file.Place, start.text, start.whole, r.options.Strict)
	}
	if format == "" {
		return errors.New("this is not RDF, or its syntax is unclear; name that with --format. " +
			"An edge list has lines of SOURCE TARGET [LABEL], parted by spaces or tabs, and # before any other line")
	}
	if r.options.Strict && start.marked && !syntaxOf(format).allowsMark {
		return &syntax.Error{Line: 1, Column: 1, Cause: "a byte-order mark or UTF-16, which only RDF/XML may have; it is read without --strict"}
	}
	r.readLines(text, format, start.text)
	return nil
}

func (r *Reader) readLines(text io.Reader, format Format, head []byte) {
	r.file.format = format
	r.lines.reset(r.asLines(text, syntaxOf(format), r.syntaxOptions(head)), r.options.LongestTerm, r.claimForLongLine)
}

func (r *Reader) syntaxOptions(head []byte) syntax.Options {
	file := r.file
	// No document can hold a hash of itself, so fresh labels differ from given ones, yet are the same in every run.
	fresh := naming.Of(fmt.Appendf(nil, "%d %d %s", r.options.Salt, file.number, head))
	options := syntax.Options{
		Base: cmp.Or(r.options.Base, file.base()), FreshPrefix: fmt.Sprintf("g%016x_", fresh.High), LongestTerm: r.options.LongestTerm,
		Reject: func(err *syntax.Error, line []byte) error { return r.Problems.Reject(file, err, line) },
		Declared: func(name, namespace string) {
			known := len(r.Prefixes)
			r.Prefixes = prefix.Keep(r.Prefixes, prefix.Binding{Name: name, Namespace: namespace})
			if len(r.Prefixes) > known && r.options.GraphsUnder != nil {
				r.options.Graphs = r.options.GraphsUnder(r.Prefixes)
			}
		},
	}
	if r.several && !r.options.SharedBlankNodes {
		options.BlankPrefix = fmt.Sprintf("f%d_", file.number+1)
	}
	if !r.options.Strict {
		options.Repaired = func(repair syntax.Error) { r.Problems.repaired(file, repair) }
	}
	return options
}

// asLines returns the text itself if its lines can be parsed in parallel, and else its statements as N-Triples.
func (r *Reader) asLines(text io.Reader, s syntaxEntry, options syntax.Options) io.Reader {
	if s.parse == nil {
		r.file.Parsing = ntriples.Options{
			BlankPrefix: options.BlankPrefix, LongestTerm: options.LongestTerm, Base: options.Base, Repaired: options.Repaired,
			Quads: s.format != NTriples, Graphs: r.options.Graphs,
		}
		return text
	}
	lines := newTranscoder(text, &r.options.Graphs, r.claimForLongLine, func(text io.Reader, emit syntax.Emit) error {
		err := s.parse(text, options, emit)
		if !s.skips && errors.As(err, new(*syntax.Error)) {
			return fmt.Errorf("%w (--skip-invalid is only for syntaxes with a statement per line)", err)
		}
		return err
	})
	r.closers = append(r.closers, lines)
	return lines
}

var errStopped = errors.New("reading was stopped")

// A source is the bytes of the open file. It counts them, and fails once the job has.
type source struct {
	from   io.Reader
	reader *Reader
}

// A sourceError carries any error but a bare io.EOF past the decoders and parsers. It has
// no Unwrap, so none of them can take a wrapped io.EOF or an io.ErrUnexpectedEOF for an end.
type sourceError struct{ error }

func (s source) Read(buffer []byte) (int, error) {
	j := s.reader.job
	if j.Failed() {
		return 0, sourceError{j.Err()}
	}
	n, err := s.from.Read(buffer)
	j.Meter.BytesRead.Add(int64(n))
	s.reader.stage.Done.Add(int64(n))
	if err != nil && err != io.EOF {
		return n, sourceError{err}
	}
	return n, err
}

// interruptible returns a reader of a stream that does not wait for a blocked Read once the job has
// failed or Interrupt is called. That Read stays behind, so it gets a buffer that is never freed.
func (r *Reader) interruptible(stream io.Reader) io.Reader {
	own, abandoned := make([]byte, 256*memory.KiB), false
	return readerFunc(func(buffer []byte) (int, error) {
		if abandoned {
			return 0, errStopped
		}
		var n int
		done, size := make(chan error, 1), min(len(buffer), len(own))
		go r.job.Run(func() {
			var err error
			n, err = stream.Read(own[:size])
			done <- err
		})
		select {
		case err := <-done:
			return copy(buffer, own[:n]), err
		case <-r.job.Done():
		case <-r.interrupted:
		}
		abandoned = true
		return 0, cmp.Or(r.job.Err(), errStopped)
	})
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(buffer []byte) (int, error) { return read(buffer) }
