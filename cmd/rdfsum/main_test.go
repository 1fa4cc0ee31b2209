package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"rdfsum": main}) }

func TestScripts(t *testing.T) {
	sample, err := filepath.Abs("../../testdata/library.nt")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAMPLE", sample)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"fails": fails, "holds": holds},
	})
}

// "fails STATUS ARGUMENT..." runs rdfsum and expects that status and one line of error.
func fails(ts *testscript.TestScript, _ bool, args []string) {
	var exit *exec.ExitError
	if err := ts.Exec("rdfsum", args[1:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("want exit status %s, got %v", args[0], err)
	}
	if message := ts.ReadFile("stderr"); !strings.HasPrefix(message, "rdfsum: ") || strings.Count(message, "\n") != 1 {
		ts.Fatalf("want one line of error, got %q", message)
	}
}

// "holds FOLDER NAME..." expects exactly those entries, beside the script's own .tmp.
func holds(ts *testscript.TestScript, _ bool, args []string) {
	names, err := fs.Glob(os.DirFS(ts.MkAbs(args[0])), "*")
	ts.Check(err)
	if names = slices.DeleteFunc(names, func(name string) bool { return name == ".tmp" }); !slices.Equal(names, args[1:]) {
		ts.Fatalf("%s holds %q", args[0], names)
	}
}

func TestEveryCommandAndFlagIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range commands() {
		if !strings.Contains(command.Description, "\n  rdfsum "+command.Name) {
			t.Errorf("the help of %s has no example", command.Name)
		}
		if !strings.Contains(string(manual), "\n## "+command.Name+"\n") {
			t.Errorf("the manual has no section on %s", command.Name)
		}
		for _, flag := range command.Flags {
			if name := shell.Dashed(flag.Names()[0]); !strings.Contains(string(manual), "| `"+name) {
				t.Errorf("the manual lacks %s", name)
			}
		}
	}
}

func TestCommandsAgreeOnWhichFlagsTakeValues(t *testing.T) {
	takesValue := map[string]bool{}
	for _, command := range commands() {
		for _, flag := range command.Flags {
			for _, name := range flag.Names() {
				takes := flag.(cli.DocGenerationFlag).TakesValue()
				if earlier, known := takesValue[name]; known && earlier != takes {
					t.Errorf("%s differs from an earlier command on %s", command.Name, name)
				}
				takesValue[name] = takes
			}
		}
	}
}

// Completion goes by a flag's type and fields, so they must agree with its help.
func TestFlagsThatNamePathsCompleteThem(t *testing.T) {
	for _, command := range commands() {
		for _, flag := range command.Flags {
			for value, want := range map[string]string{"`FILE`": "files\n", "`INPUT`": "files\n", "`DIR`": "folders\n"} {
				if name := shell.Dashed(flag.Names()[0]); strings.Contains(flag.(cli.DocGenerationFlag).GetUsage(), value) {
					if got, err := exec.CommandContext(t.Context(), "rdfsum", "__complete", command.Name, name, "").Output(); string(got) != want {
						t.Errorf("%s %s: got %q, %v; want %q", command.Name, name, got, err, want)
					}
				}
			}
		}
	}
}
