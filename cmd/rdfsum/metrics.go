package main

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/rdfsum/rdfsum/internal/shell"
	"github.com/rdfsum/rdfsum/internal/shell/outfile"
	"github.com/rdfsum/rdfsum/internal/shell/promtext"
)

// A metricsFile is what --metrics names. A nil one records nothing.
type metricsFile struct {
	target outfile.Target
	labels []promtext.Label
}

// planMetrics checks the file ahead of the other outputs, so that it can record their failure.
func (v *invocation) planMetrics(p *shell.Parser) *metricsFile {
	if p.IsSet("metrics-label") && !p.IsSet("metrics") {
		p.Refuse("--metrics-label: labels what --metrics writes; give that too")
	}
	labels := parseLabels(p)
	located, err := v.locateOutputs(p.Context, "metrics")
	if p.Check(err); len(located) == 0 {
		return nil
	}
	return &metricsFile{located[0].Target, labels}
}

func parseLabels(p *shell.Parser) []promtext.Label {
	labels, taken := []promtext.Label{label(commandLabel, p.Command.Name)}, slices.Clone(ownLabels)
	for _, text := range p.StringSlice("metrics-label") {
		name, value, _ := strings.Cut(text, "=")
		if value == "" || !regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9_]*$`).MatchString(name) {
			p.Refuse("--metrics-label: %q is not a label; give NAME=VALUE, such as dataset=wiki, "+
				"where NAME is a letter and then letters, digits or _", text)
		}
		if slices.Contains(taken, name) {
			p.Refuse("--metrics-label: the name %q is taken; choose another", name)
		}
		labels, taken = append(labels, label(name, value)), append(taken, name)
	}
	return labels
}

// record writes the metrics of a run that ended with outcome, and returns the run's error.
func (m *metricsFile) record(ctx context.Context, v *invocation, outcome error) error {
	if m == nil || shell.IsUsageError(outcome) { // wrong usage touches nothing
		return outcome
	}
	page := gauges{&promtext.Page{Common: m.labels}}
	page.addRun(shell.ExitStatus(outcome), shell.FiguresSince(v.started))
	// A failed run's figures are incomplete, and its work may not even have returned.
	if outcome == nil || errors.Is(outcome, shell.ErrDrift) {
		page.addReport(v.report)
	}
	err := shell.UntilSignal(ctx, func(context.Context) error { return shell.Write(m.target, page.Page) })
	if outcome == nil {
		return err
	}
	if err != nil {
		v.console.Warn(err.Error())
	}
	return outcome
}
