package shell

import (
	"fmt"
	"io"
	"math"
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

// A pace follows the current stage, to tell its rate and the time left.
type pace struct {
	rdfsum.Progress
	firstSeen time.Time
	firstDone int64
	perSecond float64 // 0 until the stage has been seen to advance
}

func (p *pace) observe(current rdfsum.Progress, now time.Time) {
	if current.Stage != p.Stage || current.Unit != p.Unit || current.Total != p.Total || current.Done < p.Done {
		*p = pace{firstSeen: now, firstDone: current.Done}
	}
	p.Progress = current
	if elapsed := now.Sub(p.firstSeen); elapsed > 0 {
		p.perSecond = float64(p.Done-p.firstDone) / elapsed.Seconds()
	}
}

func (p *pace) fraction() float64 { return min(float64(p.Done)/float64(p.Total), 1) }

func (p *pace) line() string {
	if p.Unit == "" {
		return p.Stage
	}
	return p.Stage + ": " + p.figures()
}

// bar returns ASCII text of at most width columns.
func (p *pace) bar(width int) string {
	// The bar's length does not follow the figures', or it would jitter.
	const figuresWidth, shortest, longest = 44, 5, 30
	text := p.line()
	if length := min(width-len(p.Stage)-figuresWidth, longest); p.Total > 0 && length >= shortest {
		filled := strings.Repeat("=", int(p.fraction()*float64(length)))
		text = fmt.Sprintf("%s [%-*s] %s", p.Stage, length, filled, p.figures())
	}
	return text[:min(len(text), width)]
}

func (p *pace) figures() string {
	text := quantity(float64(p.Done), p.Unit)
	if p.Total > 0 {
		text = fmt.Sprintf("%d%%", int(100*p.fraction()))
	}
	if p.perSecond > 0 {
		text += ", " + quantity(p.perSecond, p.Unit) + "/s"
		if p.Total > p.Done {
			const longestWait = 1e9 // seconds, well within a Duration
			seconds := min(float64(p.Total-p.Done)/p.perSecond, longestWait)
			text += fmt.Sprintf(", %s left", time.Duration(math.Ceil(seconds))*time.Second)
		}
	}
	return text
}
