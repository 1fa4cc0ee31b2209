package shell

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rdfsum/rdfsum"
)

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
