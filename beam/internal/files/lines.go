package files

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
)

// ToEnd is the end of a range that runs to the end of its file.
const ToEnd = math.MaxInt64

// LinesIn returns the lines of a file that start in a range of its bytes. A line starts after a line feed.
func LinesIn(file io.Reader, start, end int64) (io.Reader, error) {
	if err := skip(file, max(start-1, 0)); err != nil {
		return nil, err
	}
	lines := &lineRange{source: bufio.NewReader(file), left: end - max(start-1, 0)}
	for start > 0 && lines.left > 0 {
		passed, err := lines.source.ReadSlice('\n')
		lines.left -= int64(len(passed))
		if err == io.EOF {
			lines.left = 0
		} else if !errors.Is(err, bufio.ErrBufferFull) {
			return lines, err
		}
	}
	return lines, nil
}

func skip(file io.Reader, bytes int64) (err error) {
	if seeker, ok := file.(io.Seeker); ok {
		_, err = seeker.Seek(bytes, io.SeekStart)
	} else {
		_, err = io.CopyN(io.Discard, file, bytes)
	}
	return err
}

type lineRange struct {
	source  *bufio.Reader
	left    int64 // bytes up to the end of the range
	midLine bool
}

func (r *lineRange) Read(buffer []byte) (int, error) {
	if r.left <= 0 && !r.midLine {
		return 0, io.EOF
	}
	if r.left > 0 {
		buffer = buffer[:min(int64(len(buffer)), r.left)]
	}
	n, err := r.source.Read(buffer)
	if end := bytes.IndexByte(buffer[:n], '\n'); r.left <= 0 && end >= 0 {
		n = end + 1
	}
	r.left -= int64(n)
	if n > 0 {
		r.midLine = buffer[n-1] != '\n'
	}
	return n, err
}
