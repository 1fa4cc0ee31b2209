package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
)

// StandardOutput is the name that stands for standard output.
const StandardOutput = "-"

// maxLinks ends a cycle of symbolic links.
const maxLinks = 40

// descriptorPath matches where /dev/stdout and its like lead. Behind such a
// path may be a regular file, but one that the shell has opened for us.
var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/[0-9]+)/fd/([0-9]+)$`)

// A Target is the place where an output goes.
type Target struct {
	name      string      // as the user gave it
	path      string      // absolute, with links followed
	existing  fs.FileInfo // nil if nothing is there yet
	stream    bool        // it is written in place
	inherited *os.File    // standard output or standard error, if it is one of them
}

// Locate finds out where a name leads and whether it can be written. It changes nothing.
func Locate(name string) (Target, error) {
	t := Target{name: name}
	if name == StandardOutput {
		return t.inheriting(os.Stdout), nil
	}
	if info, err := os.Stat(name); err == nil {
		t.existing, t.stream = info, !info.Mode().IsRegular()
	}
	if _, base := filepath.Split(name); base == "" || t.existing != nil && t.existing.IsDir() {
		return t, fmt.Errorf("%s: names a folder; give the output a file name", name)
	}

	var err error
	if t.path, err = followLinks(name); errors.Is(err, fs.ErrNotExist) {
		return t, fmt.Errorf("%s: its folder does not exist; create it, or choose another place for the output", name)
	} else if err != nil {
		return t, t.explain(err)
	}
	if match := descriptorPath.FindStringSubmatch(t.path); match != nil {
		switch t.stream = true; match[1] {
		case "1":
			return t.inheriting(os.Stdout), nil
		case "2":
			return t.inheriting(os.Stderr), nil
		}
	}
	if t.existing != nil || t.stream {
		err = checkWritable(t.path)
	}
	if err == nil && !t.stream {
		err = checkWritable(filepath.Dir(t.path))
	}
	return t, t.explain(err)
}

func (t Target) inheriting(stream *os.File) Target {
	t.stream, t.inherited, t.path = true, stream, stream.Name()
	t.existing, _ = stream.Stat() // a bad descriptor fails its first write
	return t
}

// followLinks is filepath.EvalSymlinks for a file that need not exist. It stops at a descriptor.
func followLinks(path string) (string, error) {
	for range maxLinks {
		// Not Dir or Join: they would drop "link/.." before the link is followed.
		folder, base := filepath.Split(path)
		folder, err := realFolder(folder)
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, base)
		info, err := os.Lstat(path)
		if errors.Is(err, fs.ErrNotExist) || descriptorPath.MatchString(path) {
			return path, nil
		}
		if err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, err
		}
		if path, err = os.Readlink(path); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path
		}
	}
	return "", syscall.ELOOP
}

func realFolder(folder string) (string, error) {
	folder, err := filepath.EvalSymlinks(folder + ".")
	if err != nil || filepath.IsAbs(folder) {
		return folder, err
	}
	// The working directory may itself be known by way of a link.
	current, err := os.Getwd()
	if err == nil {
		current, err = filepath.EvalSymlinks(current)
	}
	return filepath.Join(current, folder), err
}

// String returns the target's name as messages show it.
func (t Target) String() string {
	if t.name == StandardOutput {
		return "standard output"
	}
	return t.name
}

// Path returns the target's absolute path, with links followed.
func (t Target) Path() string { return t.path }

// Replaces reports whether a regular file is there already.
func (t Target) Replaces() bool { return t.existing != nil && t.existing.Mode().IsRegular() }

// Within reports whether the target is the folder or lies below it. The folder need not exist.
func (t Target) Within(folder string) bool {
	resolved, err := followLinks(filepath.Clean(folder))
	if err != nil {
		return false
	}
	relative, err := filepath.Rel(resolved, t.path)
	return err == nil && filepath.IsLocal(relative)
}

// IsStandardOutput reports whether the target is standard output, by whatever name.
func (t Target) IsStandardOutput() bool { return t.inherited == os.Stdout }

// Overwrites reports whether the target is this regular file, by whatever name.
func (t Target) Overwrites(file fs.FileInfo) bool {
	return t.existing != nil && file != nil && file.Mode().IsRegular() && os.SameFile(t.existing, file)
}

// Collides reports whether outputs to the two targets would spoil each other.
func (t Target) Collides(other Target) bool {
	return t.path == other.path && t.path != os.DevNull || t.Overwrites(other.existing)
}
