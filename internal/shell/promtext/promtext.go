// Package promtext writes gauges in the Prometheus text format.
package promtext

import (
	"io"
	"slices"
	"strconv"
	"strings"
)

// A Label tells one series of a gauge from the others.
type Label struct{ Name, Value string }

// A Page collects series, and keeps those of one gauge together, as the format demands.
type Page struct {
	// Common labels go on every series.
	Common []Label

	names []string
	lines map[string][]byte
}

var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// Add adds a series. The help is one line without backslashes.
func (p *Page) Add(name, help string, value float64, labels ...Label) {
	if p.lines == nil {
		p.lines = map[string][]byte{}
	}
	if p.lines[name] == nil {
		p.names = append(p.names, name)
		p.lines[name] = []byte("# HELP " + name + " " + help + "\n# TYPE " + name + " gauge\n")
	}
	var pairs []string
	for _, label := range slices.Concat(p.Common, labels) {
		pairs = append(pairs, label.Name+`="`+labelEscaper.Replace(strings.ToValidUTF8(label.Value, "\uFFFD"))+`"`)
	}
	p.lines[name] = append(p.lines[name], name+"{"+strings.Join(pairs, ",")+"} "+strconv.FormatFloat(value, 'f', -1, 64)+"\n"...)
}

// WriteTo writes the gauges in the order of their first series. No series has a
// timestamp, which the node exporter would refuse.
func (p *Page) WriteTo(w io.Writer) (int64, error) {
	var text []byte
	for _, name := range p.names {
		text = append(text, p.lines[name]...)
	}
	n, err := w.Write(text)
	return int64(n), err
}
