package rdfsum

import (
	"cmp"
	"fmt"
	"os"
	"runtime"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/rdfsum/rdfsum/internal/engine/option"
	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/job/memory"
)

// MinMemory is the least budget that a store works in.
const MinMemory = 64 << 20

// ErrOption is wrapped by the errors about an option's value.
var ErrOption = option.ErrInvalid

// Config gives a store its resources. The zero Config has the defaults.
type Config struct {
	// Memory is the budget in bytes, which covers a Go runtime with little else
	// in it. The default is a quarter of what the machine or container has.
	Memory int64
	// Threads defaults to every usable core. A small budget lowers it.
	Threads int
	// TempDir takes the scratch files. By default they lie in the store, so a read-only one needs it.
	TempDir string
	// Progress, if set, is called a few times a second during an operation,
	// from another goroutine.
	Progress func(Progress)
}

const (
	// programMemory is set aside for the program's code, the runtime and small buffers.
	programMemory = 26 * memory.MiB
	// threadMemory is set aside for each thread's small buffers and their garbage.
	threadMemory = 2 * memory.MiB
	// budgetPerThread is the least budget that makes another thread worthwhile.
	budgetPerThread = 24 * memory.MiB
)

func (c Config) withDefaults() (Config, error) {
	switch {
	case c.Memory == 0:
		c.Memory = max(memory.Installed()/4, MinMemory)
	case c.Memory < MinMemory:
		return c, fmt.Errorf("%w: --memory must be at least 64MiB", ErrOption)
	}
	if c.Threads < 0 {
		return c, fmt.Errorf("%w: --threads must be at least 1", ErrOption)
	}
	c.Threads = min(cmp.Or(c.Threads, runtime.GOMAXPROCS(0)), int(c.Memory/budgetPerThread))
	if c.TempDir != "" {
		if info, err := os.Stat(c.TempDir); err != nil || !info.IsDir() {
			return c, fmt.Errorf("%s: no such folder; --temp-dir must name one that exists", c.TempDir)
		}
	}
	return c, nil
}

// overhead is the part of the budget that jobs do not get.
func (c Config) overhead() int64 { return programMemory + int64(c.Threads)*threadMemory }

func (c Config) limits(fs vfs.FS, storeDir string) job.Limits {
	return job.Limits{Memory: int(c.Memory - c.overhead()), Threads: c.Threads, FS: fs, ScratchDir: cmp.Or(c.TempDir, storeDir)}
}
