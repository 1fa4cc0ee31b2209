package main

import (
	"fmt"
	"io"
	"math"
	"slices"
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

func median[T int64 | float64](values []T) T {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func geometricMean(values []float64) float64 {
	var logSum float64
	for _, value := range values {
		logSum += math.Log(value)
	}
	return math.Exp(logSum / float64(len(values)))
}

// A series is one side's costs over the paired runs.
type series struct {
	seconds   []float64
	peakBytes []int64
}

func (s *series) add(c cost) {
	s.seconds = append(s.seconds, c.seconds)
	s.peakBytes = append(s.peakBytes, c.peakBytes)
}

// speedup is how many times as fast s is as the baseline, by their medians.
func (s *series) speedup(baseline series) float64 {
	return median(baseline.seconds) / median(s.seconds)
}

// speedupRange gives the least and greatest speedup within a pair, which shows the noise.
func (s *series) speedupRange(baseline series) string {
	speedups := make([]float64, len(s.seconds))
	for i := range speedups {
		speedups[i] = baseline.seconds[i] / s.seconds[i]
	}
	return times(slices.Min(speedups)) + " to " + times(slices.Max(speedups))
}
