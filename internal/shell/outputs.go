package shell

import (
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/ingest/input"
	"github.com/rdfsum/rdfsum/internal/job/memory"
	"github.com/rdfsum/rdfsum/internal/shell/outfile"
)

// OutputFlag returns -o.
func OutputFlag(what string) cli.Flag {
	return &cli.StringFlag{
		Name: "o", Aliases: []string{"output"}, Value: outfile.StandardOutput, TakesFile: true,
		Usage: "write " + what + " to `FILE`; .zst and .gz compress\n(default standard output)",
	}
}

// An Output is the file that a flag names, if it names one.
type Output struct {
	Flag, Path string
	Target     outfile.Target
}

// LocateOutputs returns the outputs that have a path, with their targets, once it has
// checked them against each other and the inputs. It touches none.
func LocateOutputs(named []Output, inputs []string) (located []Output, err error) {
	for _, o := range named {
		if o.Path == "" {
			continue
		}
		if o.Target, err = outfile.Locate(o.Path); err != nil {
			return nil, err
		}
		for _, earlier := range located {
			if o.Target.Collides(earlier.Target) {
				return nil, UsageErrorf("%s: both %s and %s would write there; give each a file of its own", o.Target, Dashed(earlier.Flag), Dashed(o.Flag))
			}
		}
		located = append(located, o)
	}
	for _, path := range inputs {
		info, _ := statInput(path) // reading reports a wrong path
		for _, o := range located {
			if o.Target.Overwrites(info) {
				return nil, UsageErrorf("%s: is also an input; give %s another file", o.Target, Dashed(o.Flag))
			}
		}
	}
	return located, nil
}

func statInput(path string) (fs.FileInfo, error) {
	if path == input.StandardInput {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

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
