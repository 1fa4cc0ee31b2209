package shell

import (
	"fmt"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Count gives a number in full, with its noun: "1 node", "1,200 nodes".
func Count(n int64, noun string) string {
	return humanize.Comma(n) + " " + english.PluralWord(int(n), noun, "")
}

// Size gives bytes in binary units.
func Size(bytes int64) string { return humanize.IBytes(uint64(bytes)) }

// quantity gives a rounded amount: "12 MiB", "1.2M nodes".
func quantity(amount float64, unit string) string {
	switch {
	case unit == "bytes":
		return Size(int64(amount))
	case amount < 1000:
		return fmt.Sprintf("%.0f %s", amount, unit)
	}
	scaled, prefix := humanize.ComputeSI(amount)
	return fmt.Sprintf("%.1f%s %s", scaled, prefix, unit)
}

// Duration gives a time as exactly as people care for.
func Duration(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%.2fs", d.Seconds())
	}
	return d.Round(time.Second).String()
}
