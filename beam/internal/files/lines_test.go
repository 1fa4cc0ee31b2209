package files

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestRangesGiveEachLineOnce(t *testing.T) {
	for _, text := range []string{"a\n\nbcd\r\nef\rg\n", "\nno end", "ab\n" + strings.Repeat("x", 5000) + "\nc\n"} {
		for _, size := range []int{1, 2, 3, 4, 7, 4096} {
			var joined string
			for start := 0; start < len(text); start += size {
				source := io.Reader(strings.NewReader(text))
				if size%2 == 1 && len(text) < 100 {
					source = iotest.OneByteReader(source)
				}
				lines, err := LinesIn(source, int64(start), int64(start+size))
				if err != nil {
					t.Fatal(err)
				}
				part, err := io.ReadAll(lines)
				if joined += string(part); err != nil || len(part) > 0 && joined != text && part[len(part)-1] != '\n' {
					t.Fatalf("%.20q in ranges of %d: got %.20q, %v", text, size, part, err)
				}
			}
			if joined != text {
				t.Errorf("%.20q in ranges of %d gives %.20q", text, size, joined)
			}
		}
	}
}

func TestAFailedReadIsNoEndOfARange(t *testing.T) {
	failure := fmt.Errorf("connection lost: %w", io.EOF)
	if _, err := LinesIn(io.MultiReader(strings.NewReader("abc"), iotest.ErrReader(failure)), 2, 10); !errors.Is(err, failure) {
		t.Errorf("got %v, want %v", err, failure)
	}
}
