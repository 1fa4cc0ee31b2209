package drift

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/rdf/term"
	"github.com/rdfsum/rdfsum/summary"
)

var (
	listKeys  = [...]string{added: "added", removed: "removed", changed: "changed"}
	entryKeys = [...]string{`{"class": `, `, "predicate": `, `, "target": `}
)

// A jsonWriter streams the lists, which package json would need whole.
type jsonWriter struct {
	*job.Output
	iris   *summary.Ranking
	stage  *job.Stage
	buffer []byte
}

// WriteJSON writes one object, with a line for each entry of its lists.
func (c *Comparison) WriteJSON(to io.Writer) {
	w := &jsonWriter{Output: c.job.Output(to), iris: c.iris, stage: c.beginWriting()}
	w.Add("{\n")
	w.addLists("classes", c.classes())
	w.addLists("patterns", c.patterns())
	w.Add(fmt.Sprintf("  \"blocks\": {\"added\": %d, \"removed\": %d},\n", c.BlocksAdded, c.BlocksRemoved))
	w.Add(fmt.Sprintf("  \"pattern_sizes_exact\": %t\n}\n", c.Exact))
	w.Flush()
}

func (w *jsonWriter) addLists(key string, all iter.Seq[difference]) {
	w.Add(`  "` + key + "\": {\n")
	for wanted := range changed + 1 {
		w.Add(`    "` + listKeys[wanted] + `": [`)
		before, end := "\n      ", "]"
		for d := range all {
			if d.change() == wanted {
				w.Add(before)
				w.addEntry(d)
				before, end = ",\n      ", "\n    ]"
			}
		}
		w.Add(end)
		if wanted != changed {
			w.Add(",")
		}
		w.Add("\n")
	}
	w.Add("  },\n")
}

func (w *jsonWriter) addEntry(d difference) {
	for i, word := range d.key {
		w.Add(entryKeys[i])
		if word == untyped {
			w.Add("null")
		} else {
			w.addString(bareIRI(w.iris, word, &w.buffer))
		}
	}
	w.Add(`, "old": `, strconv.FormatUint(d.before, 10), `, "new": `, strconv.FormatUint(d.after, 10), "}")
	w.stage.Done.Add(1)
}

// addString escapes more than JSON must: whatever could steer a terminal.
func (w *jsonWriter) addString(text []byte) {
	w.Add(`"`)
	var escape [len(`\uD800\uDC00`)]byte
	for len(text) > 0 {
		plain := 0
		for plain < len(text) && isPlainASCII(text[plain]) {
			plain++
		}
		r, size := utf8.DecodeRune(text)
		switch {
		case plain > 0:
			w.AddBytes(text[:plain])
			size = plain
		case r == '"' || r == '\\':
			w.Add(`\`, string(r))
		default:
			w.AddBytes(term.AppendJSONRune(escape[:0], r))
		}
		text = text[size:]
	}
	w.Add(`"`)
}

func isPlainASCII(c byte) bool { return c >= ' ' && c <= '~' && c != '"' && c != '\\' }
