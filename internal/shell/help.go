package shell

import (
	"strings"

	"github.com/urfave/cli/v2"
)

const appHelp = `{{.Name}}: {{.Usage}}

Usage:
  {{.Name}} COMMAND [FLAG...] [ARGUMENT...]

Commands:{{range .VisibleCommands}}
  {{.Name}}{{"\t"}}{{.Usage}}{{end}}

{{.Description}}

Flags may stand anywhere; -- ends them. {{.Name}} COMMAND --help lists them.
{{.Name}} --version prints the version.
`

const commandHelp = `{{.HelpName}}: {{.Usage}}

Usage:
  {{.HelpName}} [FLAG...]{{with .ArgsUsage}} {{.}}{{end}}

{{.Description}}

Flags:{{range .VisibleFlags}}
{{.}}{{end}}
`

// describeFlag gives a flag's line of help.
func describeFlag(flag cli.Flag) string {
	help := helpOf(flag)
	heading := strings.TrimSpace(strings.Join(help.names, ", ") + " " + help.value)
	return "  " + heading + "\t" + strings.ReplaceAll(help.usage, "\n", "\n\t")
}

// A flagHelp is what the help, the manual and the completions say of a flag.
type flagHelp struct {
	names []string // as users type them
	value string   // the word that the usage had in backquotes
	usage string
}

func helpOf(flag cli.Flag) flagHelp {
	help := flagHelp{usage: flag.(cli.DocGenerationFlag).GetUsage()}
	for _, name := range flag.Names() {
		help.names = append(help.names, Dashed(name))
	}
	if parts := strings.Split(help.usage, "`"); len(parts) == 3 {
		help.value, help.usage = parts[1], strings.Join(parts, "")
	}
	return help
}

// Dashed spells a flag's name as users type it.
func Dashed(name string) string {
	if len(name) == 1 && name != "k" { // the manual spells it --k
		return "-" + name
	}
	return "--" + name
}
