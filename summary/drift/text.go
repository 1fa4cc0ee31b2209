package drift

import (
	"fmt"
	"io"
	"iter"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/prefix"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
)

const (
	// widestColumn keeps one long IRI from pushing every line apart.
	widestColumn  = 60
	mostHeldNames = 2048
)

var marks = [...]string{added: "+ ", removed: "- ", changed: "~ "}

type textWriter struct {
	*job.Output
	iris     *summary.Ranking
	prefixes *prefix.Table
	stage    *job.Stage
	names    map[uint64]string // by word
	buffer   []byte
}

// WriteText writes the totals and then a line for each difference, for people.
func (c *Comparison) WriteText(to io.Writer, prefixes *prefix.Table) {
	w := &textWriter{Output: c.job.Output(to), iris: c.iris, prefixes: prefixes, stage: c.beginWriting(), names: map[uint64]string{}}
	defer w.Flush()
	if c.Classes.total()+c.Patterns.total()+c.BlocksAdded+c.BlocksRemoved == 0 {
		w.Add("no drift\n")
		return
	}
	totals := func(what string, counts Counts) string {
		return fmt.Sprintf("%-10s%s added, %s removed", what, humanize.Comma(counts.Added), humanize.Comma(counts.Removed))
	}
	w.Add(totals("classes:", c.Classes) + ", " + humanize.Comma(c.Classes.Changed) + " changed in size\n")
	w.Add(totals("patterns:", c.Patterns) + ", " + humanize.Comma(c.Patterns.Changed) + " changed in size\n")
	w.Add(totals("blocks:", Counts{Added: c.BlocksAdded, Removed: c.BlocksRemoved}) + "\n")
	if !c.Exact {
		w.Add("Pattern sizes are upper bounds: with --k 0 or --direction backward, not every member of a block has its edges.\n")
	}
	if c.Classes.total() > 0 {
		w.addSection("class", c.classes())
	}
	if c.Patterns.total() > 0 {
		w.addSection("pattern", c.patterns())
	}
}

func (w *textWriter) addSection(what string, all iter.Seq[difference]) {
	var widths [len(pattern{})]int
	var greatest uint64
	for d := range all {
		greatest = max(greatest, d.before, d.after)
		for i, word := range d.key[:len(d.key)-1] { // the last column needs no padding
			if width := utf8.RuneCountInString(w.name(word)); width <= widestColumn {
				widths[i] = max(widths[i], width)
			}
		}
	}
	sizeWidth := len(humanize.Comma(int64(greatest)))
	w.Add("\n")
	var line []byte
	for wanted := range changed + 1 {
		for d := range all {
			if d.change() != wanted {
				continue
			}
			line = fmt.Appendf(line[:0], "%s%s  %*s -> %*s", marks[wanted], what,
				sizeWidth, humanize.Comma(int64(d.before)), sizeWidth, humanize.Comma(int64(d.after)))
			for i, word := range d.key {
				line = fmt.Appendf(line, "  %-*s", widths[i], w.name(word))
			}
			w.AddBytes(line)
			w.Add("\n")
			w.stage.Done.Add(1)
		}
	}
}

func (w *textWriter) name(word uint64) string {
	if word == untyped {
		return "(untyped)"
	}
	name, held := w.names[word]
	if held {
		return name
	}
	iri := bareIRI(w.iris, word, &w.buffer)
	shown := term.Clip(iri)
	name = "<" + shown + ">"
	if shown == string(iri) {
		name, _ = w.prefixes.Shorten(name)
	}
	if len(w.names) == mostHeldNames {
		clear(w.names)
	}
	w.names[word] = term.Visible(name)
	return w.names[word]
}
