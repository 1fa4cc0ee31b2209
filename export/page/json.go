package page

import (
	"strconv"

	"github.com/rdfsum/rdfsum/internal/job"
)

// A jsonWriter streams JSON, so that the page is never in memory as a whole.
type jsonWriter struct {
	out     *job.Output
	written int
	follows bool // whether the next value needs a comma
}

func (w *jsonWriter) raw(text string) {
	w.out.Add(text)
	w.written += len(text)
}

func (w *jsonWriter) value(text string) {
	if w.follows {
		w.raw(",")
	}
	w.raw(text)
	w.follows = true
}

func (w *jsonWriter) begin(text string) {
	w.value(text)
	w.follows = false
}

// key starts a member of an object.
func (w *jsonWriter) key(name string) *jsonWriter {
	w.begin("\n\"" + name + `":`)
	return w
}

func (w *jsonWriter) text(text string) { w.value(encode(text)) }

func (w *jsonWriter) counts(values ...uint64) {
	for _, value := range values {
		w.value(strconv.FormatUint(value, 10))
	}
}

func (w *jsonWriter) numbers(values ...int) {
	for _, value := range values {
		w.value(strconv.Itoa(value))
	}
}

// list writes what fill writes as an array.
func (w *jsonWriter) list(fill func()) {
	w.begin("[")
	fill()
	w.raw("]")
	w.follows = true
}

// writeRows writes an array with an array for each item.
func writeRows[Item any](w *jsonWriter, items []Item, fill func(Item)) {
	w.list(func() {
		for _, item := range items {
			w.list(func() { fill(item) })
		}
	})
}
