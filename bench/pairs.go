package main

import "context"

// runPairs alternates two jobs, so that a drift in the machine's speed hits both alike.
func (h *harness) runPairs(ctx context.Context, first, second job) (series, series, error) {
	var sides [2]series
	for range h.runs {
		for i, j := range []job{first, second} {
			o, err := h.runJob(ctx, j)
			if err != nil {
				return series{}, series{}, err
			}
			sides[i].add(o.total())
		}
	}
	return sides[0], sides[1], nil
}
