package shell

import (
	"strings"

	"github.com/xrash/smetrics"
)

// suggest returns the remedy for a mistyped word: the known word that it most
// resembles, or the fallback if it resembles none.
func suggest(typed string, known []string, fallback string) string {
	const leastLikeness, boostAbove, prefixLength = 0.8, 0.7, 4
	remedy, best := fallback, leastLikeness
	typed = strings.ToLower(strings.TrimLeft(typed, "-"))
	for _, word := range known {
		if likeness := smetrics.JaroWinkler(typed, strings.TrimLeft(word, "-"), boostAbove, prefixLength); likeness > best {
			remedy, best = "did you mean "+word+"?", likeness
		}
	}
	return remedy
}
