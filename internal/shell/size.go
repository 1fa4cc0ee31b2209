package shell

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/rdfsum/rdfsum"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

var sizeSyntax = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+)?) ?(?:([kmgt])i?)?b?$`)

// parseMemory takes every unit as a power of 1024, which is how memory is sold.
func parseMemory(flag, text string) (int64, error) {
	match := sizeSyntax.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return 0, UsageErrorf("%s: %q is not a size; write it like 512MiB or 2G", flag, text)
	}
	bytes, _ := strconv.ParseFloat(match[1], 64) // too many digits give infinity
	if unit := match[2]; unit != "" {
		bytes = math.Ldexp(bytes, 10*(1+strings.Index("kmgt", unit)))
	}
	switch {
	case bytes < rdfsum.MinMemory && match[2] == "":
		return 0, UsageErrorf("%s: %s has no unit, so it counts bytes; give at least %dMiB, written like 512MiB or 2G",
			flag, text, rdfsum.MinMemory/memory.MiB)
	case bytes < rdfsum.MinMemory:
		return 0, UsageErrorf("%s: %s is too little; give at least %dMiB", flag, text, rdfsum.MinMemory/memory.MiB)
	case bytes > min(math.MaxInt, 1<<50):
		return 0, UsageErrorf("%s: %s is more than can be addressed; give what the machine can spare", flag, text)
	}
	return int64(bytes), nil
}
