package memory

import (
	"testing"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

func TestInstalledIsTheLeastKnownLimit(t *testing.T) {
	unknown := func() (uint64, error) { return 0, memlimit.ErrNoLimit }
	for name, test := range map[string]struct {
		machine, group memlimit.Provider
		want           int64
	}{
		"no container":            {memlimit.Limit(8 * GiB), unknown, 8 * GiB},
		"small container":         {memlimit.Limit(8 * GiB), memlimit.Limit(GiB), GiB},
		"limit above the machine": {memlimit.Limit(8 * GiB), memlimit.Limit(64 * GiB), 8 * GiB},
		"nothing known":           {unknown, unknown, assumedInstalled},
	} {
		if got := installed(test.machine, test.group); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}

func TestPeakResidentRemembersAFreedBuffer(t *testing.T) {
	const size = 48 * MiB
	buffer := Allocate[byte](NewBudget(GiB), size)
	for i := 0; i < size; i += KiB {
		buffer.Items[i] = 1
	}
	buffer.Free()
	if peak := PeakResident(); peak < size || peak > Installed() {
		t.Errorf("the peak is %d bytes after writing %d, with %d installed", peak, size, Installed())
	}
}
