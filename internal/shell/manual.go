package shell

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

// manualTemplate is Markdown. The cli package's own leaves out the commands' descriptions.
const manualTemplate = `
# NAME
{{.App.Name}} - {{.App.Usage}}

# SYNOPSIS
{{range .App.Commands}}    {{$.App.Name}} {{.Name}} [FLAG...] {{.ArgsUsage}}
{{end}}
# DESCRIPTION
{{.App.Description}}

# COMMANDS
Flags may stand anywhere; **--** ends them. **--help** lists a command's flags, and **--version** prints the version.
{{range .App.Commands}}
### {{.Name}}
**{{$.App.Name}} {{.Name}}** [FLAG...] {{.ArgsUsage}} - {{.Usage}}

{{.Description}}
{{range .VisibleFlags}}
{{.}}
{{end}}{{end}}
`

var exampleLines = regexp.MustCompile(`(\n  .*)+`)

// Manual returns the man page of an app that has not run: its help, then the appendix, which is Markdown.
func Manual(app *cli.App, appendix string) (string, error) {
	const asCode = "\n\n```$0\n```"
	app.Description = exampleLines.ReplaceAllString(app.Description, asCode)
	for _, command := range app.Commands {
		command.Description = exampleLines.ReplaceAllString(command.Description, asCode)
	}
	cli.FlagStringer = func(flag cli.Flag) string {
		help := helpOf(flag)
		return "**" + strings.Join(help.names, ", ") + "** " + help.value + "\n: " + strings.ReplaceAll(help.usage, "\n", " ")
	}
	build, date := thisBuild(), ""
	if !build.date.IsZero() {
		date = build.date.Format(time.DateOnly)
	}
	cli.MarkdownDocTemplate = fmt.Sprintf("%% %s 1 %q \"%s %s\" \"User Commands\"\n", strings.ToUpper(app.Name), date, app.Name,
		cmp.Or(build.commit, build.version, "devel")) + manualTemplate + appendix
	page, err := app.ToManWithSection(1)
	// Typographic hyphens and quotes would make the examples unfit to paste.
	head, body, _ := strings.Cut(page, "\n.SH ")
	return head + "\n.nh\n.ad l\n.SH " + strings.NewReplacer(`\-`, `\-`, "-", `\-`, "'", `\(aq`, "~", `\(ti`).Replace(body), err
}
