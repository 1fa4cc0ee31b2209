package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestNewFileFollowsUmaskAndOldFileKeepsItsMode(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	must(t, os.WriteFile("old", nil, 0o600))
	must(t, os.Chmod("old", 0o664))
	must(t, Commit(start(t, "old", "text"), start(t, "new", "text")))
	for name, want := range map[string]fs.FileMode{"old": 0o664, "new": 0o640} {
		info, err := os.Stat(name)
		must(t, err)
		if info.Mode() != want {
			t.Errorf("%s has mode %v, want %v", name, info.Mode(), want)
		}
	}
}

func TestLinksAreFollowedEvenToAMissingFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("deep/er", 0o777))
	must(t, os.Symlink("deep/er", "shortcut"))
	must(t, os.Symlink("../real", "deep/er/link"))
	if !locate(t, "shortcut/link").Collides(locate(t, "deep/real")) {
		t.Error("a link and its target do not collide")
	}
	must(t, Commit(start(t, "shortcut/link", "text")))
	if _, err := os.Readlink("deep/er/link"); err != nil || read(t, "deep/real") != "text" {
		t.Errorf("the link was not written through: %v", err)
	}
}

func TestCycleOfLinksIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("loop", "loop"))
	if _, err := Locate("loop"); !errors.Is(err, syscall.ELOOP) {
		t.Errorf("got %v", err)
	}
}

func TestOpenDescriptorIsAppendedTo(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	must(t, err)
	_, err = log.WriteString("first ")
	must(t, err)
	must(t, Commit(start(t, fmt.Sprintf("/dev/fd/%d", log.Fd()), "second")))
	must(t, log.Close())
	if got := read(t, "log"); got != "first second" {
		t.Errorf("got %q", got)
	}
}

func TestStandardOutputIsKnownByEveryName(t *testing.T) {
	for _, name := range []string{"/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"} {
		if target := locate(t, name); !target.IsStandardOutput() || !target.Collides(locate(t, StandardOutput)) {
			t.Errorf("%s is not taken for standard output", name)
		}
	}
}

func TestPipeGetsDataAtOnceAndReportsALostReader(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o666))
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	file := start(t, "pipe", "text")
	_, err = io.ReadFull(reader, make([]byte, len("text")))
	must(t, err)
	must(t, reader.Close())
	if _, err := file.Write([]byte("more")); !errors.Is(err, ErrReaderGone) {
		t.Errorf("got %v", err)
	}
}

func TestNoFileAppearsIfAnotherFails(t *testing.T) {
	t.Chdir(t.TempDir())
	good, bad := start(t, "good", "text"), start(t, "bad", "text")
	must(t, bad.sink.handle.Close())
	if err := Commit(good, bad); err == nil || !strings.HasPrefix(err.Error(), "bad: cannot write") {
		t.Errorf("got %v", err)
	}
	good.Discard()
	bad.Discard()
	expectOnly(t)
}

func TestFullDiskNamesTheFolder(t *testing.T) {
	folder := t.TempDir()
	err := locate(t, folder+"/out").explain(&fs.PathError{Op: "write", Path: "partial", Err: syscall.ENOSPC})
	if !strings.Contains(err.Error(), folder+": no space left on device; free") {
		t.Errorf("got %v", err)
	}
}
