package shell

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/rdfsum/rdfsum"
)

// lineInterval spaces the lines of progress where there is no terminal for a bar.
const lineInterval = 10 * time.Second

// A Console shows progress and notices. It is safe for concurrent use.
type Console struct {
	program string
	out     io.Writer
	columns func() int // nil if out is no terminal
	now     func() time.Time

	mutex    sync.Mutex
	pace     pace
	lastLine time.Time
	drawn    int // the width of the bar on the screen
	ended    bool
}

// NewConsole returns the console on standard error.
func NewConsole(program string, quiet bool) *Console {
	c := &Console{program: program, out: os.Stderr, now: time.Now, lastLine: time.Now()}
	if descriptor := int(os.Stderr.Fd()); quiet {
		c.out = io.Discard
	} else if term.IsTerminal(descriptor) {
		c.columns = func() int {
			if width, _, err := term.GetSize(descriptor); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return c
}

// Progress draws the bar, or now and then writes a line.
func (c *Console) Progress(p rdfsum.Progress) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	now := c.now()
	c.pace.observe(p, now)
	switch {
	case c.ended:
	case c.columns != nil:
		width := c.columns() - 1 // some terminals wrap once the last column is filled
		c.draw(c.pace.bar(width), width)
	case now.Sub(c.lastLine) >= lineInterval:
		c.lastLine = now
		printLine(c.out, c.program, c.pace.line())
	}
}

// draw overwrites the bar with spaces, not escape codes, which not every terminal knows.
func (c *Console) draw(bar string, width int) {
	_, _ = fmt.Fprintf(c.out, "\r%-*s", min(c.drawn, width), bar) // progress is not worth failing for
	c.drawn = len(bar)
}

func (c *Console) erase() {
	if c.drawn > 0 {
		_, _ = io.WriteString(c.out, "\r"+strings.Repeat(" ", c.drawn)+"\r")
		c.drawn = 0
	}
}

// EndProgress leaves the terminal to others for good.
func (c *Console) EndProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	c.ended = true
}

// Notice writes a line, unless the console is quiet.
func (c *Console) Notice(text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	printLine(c.out, c.program, text)
}

// Warn is Notice for what --quiet must not hide.
func (c *Console) Warn(text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	printLine(os.Stderr, c.program, text)
}
