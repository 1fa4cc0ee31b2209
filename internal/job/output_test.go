package job

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestOutputWritesEverythingInOrderUntilTheJobFails(t *testing.T) {
	var got strings.Builder
	j, long := New(t.Context(), Limits{}, new(Meter)), strings.Repeat("0123456", outputBufferSize/3)
	out := j.Output(&got)
	out.Add("a", long)
	out.AddBytes([]byte(long))
	out.Close()
	j.Fail(ErrInternal)
	out.Add("too late")
	out.Close()
	if want := "a" + long + long; got.String() != want || j.Meter.BytesWritten.Load() != int64(len(want)) {
		t.Errorf("wrote %d bytes and counted %d, want %d", got.Len(), j.Meter.BytesWritten.Load(), len(want))
	}
}

type shortWriter struct{}

func (shortWriter) Write(text []byte) (int, error) { return len(text) - 1, nil }

func TestAShortWriteFailsTheJob(t *testing.T) {
	j := New(t.Context(), Limits{}, new(Meter))
	out := j.Output(shortWriter{})
	out.Add("text")
	out.Close()
	if err := j.Close(); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v, want a short write", err)
	}
}
