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

func installHelp(app *cli.App) {
	cli.FlagStringer = describeFlag
	app.CustomAppHelpTemplate = appHelp
	for _, command := range app.Commands {
		command.CustomHelpTemplate = commandHelp
	}
}

// describeFlag gives a flag's line of help. The word in backquotes names its value.
func describeFlag(flag cli.Flag) string {
	var names []string
	for _, name := range flag.Names() {
		names = append(names, Dashed(name))
	}
	heading, usage := strings.Join(names, ", "), flag.(cli.DocGenerationFlag).GetUsage()
	if parts := strings.Split(usage, "`"); len(parts) == 3 {
		heading, usage = heading+" "+parts[1], strings.Join(parts, "")
	}
	return "  " + heading + "\t" + strings.ReplaceAll(usage, "\n", "\n\t")
}

// Dashed spells a flag's name as users type it.
func Dashed(name string) string {
	if len(name) == 1 && name != "k" { // the manual spells it --k
		return "-" + name
	}
	return "--" + name
}
