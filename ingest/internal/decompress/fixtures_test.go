package decompress

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"
)

// The fixtures are numbered(n), compressed by the bzip2 and xz commands:
//
//	short.bz2, short.xz   100 lines; xz --check=sha256 --block-size=500
//	blocks.bz2, blocks.xz 20,000 lines; bzip2 -1, xz -T1 --check=crc32 --block-size=100000
//
// In false-magic.bz2, the alphabet of each block spells the block magic.
func fixture(tb testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func numbered(lines int) (text []byte) {
	for line := range lines {
		text = fmt.Appendf(text, "%07d a line\n", line%1000)
	}
	return text
}

func TestBlocksAndStreamsKeepTheirOrder(t *testing.T) {
	want := slices.Concat(numbered(20_000), numbered(100), numbered(20_000))
	for suffix, padding := range map[string][]byte{".bz2": nil, ".xz": make([]byte, 8)} {
		blocks := fixture(t, "blocks"+suffix)
		input := slices.Concat(blocks, padding, fixture(t, "empty"+suffix), fixture(t, "short"+suffix), blocks, padding)
		for _, memory := range []int{10 << 20, 17 << 20, ampleMemory} {
			if got, err := decode(input, memory); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s in %d bytes: got %d bytes and %v", suffix, memory, len(got), err)
			}
		}
	}
}

func TestAFalseMagicDoesNotSplitABlock(t *testing.T) {
	input := fixture(t, "false-magic.bz2")
	if at := findBlockMagic(input[4:]); at != 121 {
		t.Fatalf("the fixture's false magic is at bit %d", at)
	}
	want := bytes.Repeat([]byte("\"#')/1347:=>ACFGIKLO"), 15_000)
	if got, err := decode(input, ampleMemory); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d bytes and %v", len(got), err)
	}
}

func TestLongRunsStayWithinTheClaim(t *testing.T) {
	input := fixture(t, "runs.bz2")
	allocated := allocatedBy(func() {
		if err := copyAll(io.Discard, bytes.NewReader(input), 10<<20); err != nil {
			t.Fatal(err)
		}
	})
	if allocated > 10<<20 {
		t.Errorf("allocated %d bytes", allocated)
	}
}

func TestCutOrDamagedFixturesAreErrors(t *testing.T) {
	for _, name := range []string{"short.bz2", "short.xz"} {
		first := fixture(t, name)
		input, want := slices.Concat(first, first), slices.Concat(numbered(100), numbered(100))
		for at := 2; at < len(input); at++ {
			if _, err := decode(input[:at], ampleMemory); at != len(first) && !says(err, "truncated") {
				t.Errorf("%s cut to %d bytes: %v", name, at, err)
			}
			damaged := slices.Clone(input)
			damaged[at] ^= 1 << (at % 8)
			got, err := decode(damaged, ampleMemory)
			if at >= longestMagic && !says(err, "corrupt") && !says(err, "truncated") && (err != nil || !bytes.Equal(got, want)) {
				t.Errorf("%s damaged at byte %d: %v", name, at, err)
			}
		}
		for _, tail := range []string{"x", "some trailing text", "\x00\x00\x00\x00 and more"} {
			if _, err := decode(slices.Concat(input, []byte(tail)), ampleMemory); !says(err, "corrupt") {
				t.Errorf("%s followed by %q: %v", name, tail, err)
			}
		}
	}
}

func TestRefusedMemorySaysWhatIsNeeded(t *testing.T) {
	for _, name := range []string{"blocks.bz2", "blocks.xz"} {
		var window *WindowError
		if _, err := decode(fixture(t, name), 1<<20); !errors.As(err, &window) {
			t.Fatalf("%s: got %v, want a WindowError", name, err)
		}
		if _, err := decode(fixture(t, name), int(window.Needed)); err != nil {
			t.Errorf("%s with the memory that it asked for: %v", name, err)
		}
	}
}
