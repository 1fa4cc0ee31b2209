package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Program returns the path of a program on the PATH. If it is missing, the test ends as with Shared.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	Require(t, name, err)
	return path
}

// Script returns the command that runs a Node.js script in testdata/tools. If Node.js
// or that folder's npm packages are missing, the test ends as with Shared.
func Script(t testing.TB, script string, arguments ...string) *exec.Cmd {
	t.Helper()
	tools := filepath.Join(moduleRoot(t), "testdata", "tools")
	_, err := os.Stat(filepath.Join(tools, "node_modules"))
	Require(t, "the result of npm ci in testdata/tools", err)
	return exec.CommandContext(t.Context(), Program(t, "node"), append([]string{filepath.Join(tools, script)}, arguments...)...)
}
