package job

import (
	"strings"
	"testing"
)

func TestOutputWritesEverythingInOrderUntilTheJobFails(t *testing.T) {
	var got strings.Builder
	j, long := New(t.Context(), Limits{}, new(Meter)), strings.Repeat("0123456", outputBufferSize/3)
	out := j.Output(&got)
	out.Add("a", long)
	out.AddBytes([]byte(long))
	out.Flush()
	j.Fail(ErrInternal)
	out.Add("too late")
	out.Flush()
	if want := "a" + long + long; got.String() != want || j.Meter.BytesWritten.Load() != int64(len(want)) {
		t.Errorf("wrote %d bytes and counted %d, want %d", got.Len(), j.Meter.BytesWritten.Load(), len(want))
	}
}
