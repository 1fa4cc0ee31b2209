package drift

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/job"
	"github.com/rdfsum/rdfsum/internal/summary"
	"github.com/rdfsum/rdfsum/internal/term"
)

var (
	listKeys  = [...]string{added: "added", removed: "removed", changed: "changed"}
	entryKeys = [...]string{`{"class": `, `, "predicate": `, `, "target": `}
)

// A jsonWriter streams the lists, which package json would need whole.
type jsonWriter struct {
	output
	iris   *summary.Ranking
	stage  *job.Stage
	buffer []byte
}

// WriteJSON writes one object, with a line for each entry of its lists.
func (c *Comparison) WriteJSON(to io.Writer) {
	w := &jsonWriter{output: output{job: c.job, to: to}, iris: c.iris, stage: c.beginWriting()}
	w.add("{\n")
	w.addLists("classes", c.classes())
	w.addLists("patterns", c.patterns())
	w.add(fmt.Sprintf("  \"blocks\": {\"added\": %d, \"removed\": %d},\n", c.BlocksAdded, c.BlocksRemoved))
	w.add(fmt.Sprintf("  \"pattern_sizes_exact\": %t\n}\n", c.Exact))
	w.flush()
}

func (w *jsonWriter) addLists(key string, all iter.Seq[difference]) {
	w.add(`  "` + key + "\": {\n")
	for wanted := range changed + 1 {
		w.add(`    "` + listKeys[wanted] + `": [`)
		before, end := "\n      ", "]"
		for d := range all {
			if d.change() == wanted {
				w.add(before)
				w.addEntry(d)
				before, end = ",\n      ", "\n    ]"
			}
		}
		if w.add(end); wanted != changed {
			w.add(",")
		}
		w.add("\n")
	}
	w.add("  },\n")
}

func (w *jsonWriter) addEntry(d difference) {
	for i, word := range d.key {
		if w.add(entryKeys[i]); word == untyped {
			w.add("null")
		} else {
			w.addString(bareIRI(w.iris, word, &w.buffer))
		}
	}
	w.text = strconv.AppendUint(append(w.text, `, "old": `...), d.before, 10)
	w.text = strconv.AppendUint(append(w.text, `, "new": `...), d.after, 10)
	w.add("}")
	w.stage.Done.Add(1)
}

// addString escapes more than JSON must: whatever could steer a terminal.
func (w *jsonWriter) addString(text []byte) {
	w.add(`"`)
	for len(text) > 0 {
		plain := 0
		for plain < min(len(text), outputBufferSize) && isPlainASCII(text[plain]) {
			plain++
		}
		r, size := utf8.DecodeRune(text)
		switch {
		case plain > 0:
			w.text, size = append(w.text, text[:plain]...), plain
		case r == '"' || r == '\\':
			w.text = append(w.text, '\\', byte(r))
		default:
			w.text = term.AppendJSONRune(w.text, r)
		}
		text = text[size:]
		w.flushIfFull()
	}
	w.add(`"`)
}

func isPlainASCII(c byte) bool { return c >= ' ' && c <= '~' && c != '"' && c != '\\' }
