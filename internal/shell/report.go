package shell

import (
	"encoding/json"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// ReportFlags say what a run tells about itself.
func ReportFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "report", TakesFile: true, Usage: "write the run's figures to `FILE` as JSON;\n- is standard output"},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no progress and no closing line"},
	}
}

// ProcessFigures are the keys of every report that are about the process.
type ProcessFigures struct {
	Seconds         float64 `json:"seconds"`
	PeakMemoryBytes int64   `json:"peak_memory_bytes"`
}

// FiguresSince returns the figures of a run up to now.
func FiguresSince(started time.Time) ProcessFigures {
	return ProcessFigures{time.Since(started).Seconds(), memory.PeakResident()}
}

// JSONTo returns the encoder of a report.
func JSONTo(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder
}
