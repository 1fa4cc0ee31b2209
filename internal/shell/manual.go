package shell

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

// Manual returns the man page, in roff. It says what the help of the commands says, then the appendix, which is roff already.
func Manual(app *cli.App, appendix string) string {
	page := manual{described: map[string]bool{}}
	build, date := thisBuild(), ""
	if !build.date.IsZero() {
		date = build.date.Format(time.DateOnly)
	}
	page.line(`.TH %s 1 "%s" "%s %s" "User Commands"`, strings.ToUpper(app.Name), date, app.Name, cmp.Or(build.commit, build.version, "devel"))
	page.line(".nh\n.ad l") // a flag must not be hyphenated
	page.line(".SH NAME\n%s \\- %s", roff(app.Name), roff(app.Usage))
	page.line(".SH SYNOPSIS\n.nf")
	for _, command := range app.Commands {
		page.line("%s", synopsis(app, command))
	}
	page.line(".fi\n.SH DESCRIPTION")
	page.description(app.Description)
	page.line(".SH COMMANDS")
	page.line("Flags may stand anywhere; %s ends them.", bold("--"))
	page.line("%s lists a command's flags, and %s prints the version.", bold("--help"), bold("--version"))
	for _, command := range app.Commands {
		page.line(".SS %s\n%s \\- %s\n.PP", roff(command.Name), synopsis(app, command), roff(command.Usage))
		page.description(command.Description)
		page.flags(command.Flags)
	}
	return page.text.String() + appendix
}

type manual struct {
	text      strings.Builder
	described map[string]bool // the flags' lines of help so far
}

func (m *manual) line(format string, values ...any) { fmt.Fprintf(&m.text, format+"\n", values...) }

// description fills paragraphs, and keeps indented lines as they are.
func (m *manual) description(text string) {
	for i, paragraph := range strings.Split(text, "\n\n") {
		if i > 0 {
			m.line(".PP")
		}
		prose, examples, hasExamples := strings.Cut("\n"+paragraph, "\n  ")
		if prose != "" {
			m.line("%s", roff(prose[1:]))
		}
		if hasExamples {
			m.line(".RS 4\n.nf\n%s\n.fi\n.RE", roff(strings.ReplaceAll(examples, "\n  ", "\n")))
		}
	}
}

// flags only names those that an earlier command has in the same words.
func (m *manual) flags(flags []cli.Flag) {
	var repeated []string
	for _, flag := range flags {
		if flag == cli.HelpFlag {
			continue
		}
		help := helpOf(flag)
		if m.described[describeFlag(flag)] {
			repeated = append(repeated, bold(help.names[0]))
			continue
		}
		m.described[describeFlag(flag)] = true
		heading := bold(strings.Join(help.names, ", "))
		if help.value != "" {
			heading += ` \fI` + roff(help.value) + `\fR`
		}
		m.line(".TP\n%s\n%s", heading, roff(help.usage))
	}
	if len(repeated) > 0 {
		m.line(".PP\nAs above:\n%s.", strings.Join(repeated, ",\n"))
	}
}

func synopsis(app *cli.App, command *cli.Command) string {
	return strings.TrimSpace(bold(app.Name+" "+command.Name) + " [FLAG...] " + roff(command.ArgsUsage))
}

func bold(text string) string { return `\fB` + roff(text) + `\fR` }

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, "\n.", "\n\\&.")

// roff keeps a text from being read as requests, and its examples fit to paste.
func roff(text string) string { return roffEscapes.Replace("\n" + text)[1:] }
