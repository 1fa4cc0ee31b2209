package main

import (
	"math"
	"slices"
)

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
