package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
)

// A table is a Markdown section: a title, how it was measured, and the figures.
type table struct {
	title, method string
	header        []string
	rows          [][]string
}

func newTable(title, method string, header ...string) *table {
	return &table{title: title, method: method, header: header}
}

// add appends a row. Cells left off the end stay empty.
func (t *table) add(cells ...string) {
	row := make([]string, len(t.header))
	copy(row, cells)
	t.rows = append(t.rows, row)
}

func (t *table) print(w io.Writer) error {
	lines := []string{"## " + t.title, ""}
	if t.method != "" {
		lines = append(lines, t.method, "")
	}
	lines = append(lines, markdownRow(t.header), "| --- |"+strings.Repeat(" ---: |", len(t.header)-1))
	for _, row := range t.rows {
		lines = append(lines, markdownRow(row))
	}
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n\n")
	return err
}

func markdownRow(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }

func seconds(value float64) string    { return fmt.Sprintf("%.2f", value) }
func times(ratio float64) string      { return fmt.Sprintf("%.2f×", ratio) }
func tenths(value float64) string     { return fmt.Sprintf("%.1f", value) }
func count[T int | int64](n T) string { return humanize.Comma(int64(n)) }

func size(bytes int64) string {
	if bytes >= 2<<30 {
		return fmt.Sprintf("%.2f GiB", float64(bytes)/(1<<30))
	}
	return fmt.Sprintf("%.1f MiB", float64(bytes)/(1<<20))
}

func (h *harness) pairingMethod() string {
	if h.runs == 1 {
		return "One paired run."
	}
	return fmt.Sprintf("Medians of %d paired runs.", h.runs)
}
