package shell

import (
	"io/fs"
	"os"

	"github.com/urfave/cli/v2"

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
		input, _ := statInput(path) // reading reports a wrong path
		for _, o := range located {
			if o.Target.Overwrites(input) {
				return nil, UsageErrorf("%s: is also an input; give %s another file", o.Target, Dashed(o.Flag))
			}
		}
	}
	return located, nil
}

func statInput(path string) (fs.FileInfo, error) {
	if path == StandardInput {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}
