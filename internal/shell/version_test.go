package shell

import (
	"runtime/debug"
	"testing"
)

func TestVersionTellsTheCommit(t *testing.T) {
	const pseudo = "v0.0.0-20260102030405-0123456789ab"
	clone := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef0123456789abcdef01234567"}, {Key: "vcs.modified", Value: modified}}
	}
	for _, test := range []struct {
		version  string
		settings []debug.BuildSetting
		want     string
	}{
		{pseudo, nil, pseudo + " (commit 0123456789ab)"},
		{"v1.2.4-0.20260102030405-0123456789ab", nil, "v1.2.4-0.20260102030405-0123456789ab (commit 0123456789ab)"},
		{pseudo + "+dirty", clone("true"), pseudo + " (commit 0123456789ab, modified)"},
		{"v1.2.3", clone("false"), "v1.2.3 (commit 0123456789ab)"},
		{"v1.2.3", nil, "v1.2.3"},
		{"(devel)", clone("false"), "devel (commit 0123456789ab)"},
		{"(devel)", nil, "unknown (build in a git clone with -buildvcs=true to record the commit)"},
	} {
		if got := buildOf(&debug.BuildInfo{Main: debug.Module{Version: test.version}, Settings: test.settings}).String(); got != test.want {
			t.Errorf("%s: got %q, want %q", test.version, got, test.want)
		}
	}
}
