package shell

import "testing"

func TestMemoryUnitsArePowersOf1024(t *testing.T) {
	for text, want := range map[string]int64{
		"64M": 64 << 20, "64MB": 64 << 20, "512MiB": 512 << 20, "2G": 2 << 30, "2gb": 2 << 30,
		"1.5 GiB": 3 << 29, "65536k": 64 << 20, "67108864": 64 << 20, "1Ti": 1 << 40,
	} {
		if got, err := parseMemory("--memory", text); got != want || err != nil {
			t.Errorf("%s: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestUnusableMemorySizesAreRefused(t *testing.T) {
	for _, text := range []string{"0", "512", "63MiB", "-2G", "G", "2X", "2iB", "1e9", "NaN", "99999999999T"} {
		if got, err := parseMemory("--memory", text); err == nil {
			t.Errorf("%s: got %d", text, got)
		}
	}
}
