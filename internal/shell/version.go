package shell

import (
	"cmp"
	"regexp"
	"runtime/debug"
	"strings"
	"time"
)

// A build is what the Go tool stamped on the program.
type build struct {
	version  string // a tag, or a pseudo-version, which ends in the commit
	commit   string
	date     time.Time // of the commit
	modified bool
}

const shortCommitLength = 12 // as in a pseudo-version

var pseudoVersion = regexp.MustCompile(`[-.](\d{14})-([0-9a-f]{12})$`)

func thisBuild() build {
	if info, ok := debug.ReadBuildInfo(); ok {
		return buildOf(info)
	}
	return build{}
}

// buildOf reads the version too, as it is all that go install MODULE@VERSION leaves.
func buildOf(info *debug.BuildInfo) (b build) {
	if info.Main.Version != "(devel)" {
		b.version = strings.TrimSuffix(info.Main.Version, "+dirty")
	}
	if parts := pseudoVersion.FindStringSubmatch(b.version); parts != nil {
		b.date, _ = time.Parse("20060102150405", parts[1]) // else unknown
		b.commit = parts[2]
	}
	for _, setting := range info.Settings {
		switch setting.Key {
		case "vcs.revision":
			b.commit = setting.Value[:min(len(setting.Value), shortCommitLength)]
		case "vcs.time":
			b.date, _ = time.Parse(time.RFC3339, setting.Value) // else unknown
		case "vcs.modified":
			b.modified = setting.Value == "true"
		}
	}
	return b
}

func (b build) String() string {
	if b.version == "" && b.commit == "" {
		return "unknown (build in a git clone with -buildvcs=true to record the commit)"
	}
	text := cmp.Or(b.version, "devel")
	switch {
	case b.modified:
		return text + " (commit " + b.commit + ", modified)"
	case b.commit != "":
		return text + " (commit " + b.commit + ")"
	}
	return text
}
