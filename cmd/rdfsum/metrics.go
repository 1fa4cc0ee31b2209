package main

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/rdfsum/rdfsum/internal/shell"
	"github.com/rdfsum/rdfsum/internal/shell/outfile"
	"github.com/rdfsum/rdfsum/internal/shell/promtext"
)

func metricsFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "metrics", Usage: "write the run's figures to `FILE` for Prometheus,\nalso when the run fails"},
		&cli.StringSliceFlag{Name: "metrics-label", KeepSpace: true, Usage: "put the label `NAME=VALUE` on every metric (repeatable)"},
	}
}

// A metricsFile is what --metrics names. A nil one records nothing.
type metricsFile struct {
	target outfile.Target
	labels []promtext.Label
}

// planMetrics checks the file ahead of the other outputs, so that it can record their failure.
func (v *invocation) planMetrics(c *cli.Context) (*metricsFile, error) {
	if !c.IsSet("metrics") {
		if c.IsSet("metrics-label") {
			return nil, shell.UsageErrorf("--metrics-label: labels what --metrics writes; give that too")
		}
		return nil, nil
	}
	labels, err := parseLabels(c)
	if err != nil {
		return nil, err
	}
	located, err := v.locateOutputs(c, "metrics")
	if err != nil {
		return nil, err
	}
	return &metricsFile{located[0].target, labels}, nil
}

func parseLabels(c *cli.Context) ([]promtext.Label, error) {
	labels, taken := []promtext.Label{{Name: commandLabel, Value: c.Command.Name}}, slices.Clone(ownLabels)
	for _, text := range c.StringSlice("metrics-label") {
		name, value, _ := strings.Cut(text, "=")
		if value == "" || !regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9_]*$`).MatchString(name) {
			return nil, shell.UsageErrorf("--metrics-label: %q is not a label; give NAME=VALUE, such as dataset=wiki, "+
				"where NAME is a letter and then letters, digits or _", text)
		}
		if slices.Contains(taken, name) {
			return nil, shell.UsageErrorf("--metrics-label: the name %q is taken; choose another", name)
		}
		labels, taken = append(labels, promtext.Label{Name: name, Value: value}), append(taken, name)
	}
	return labels, nil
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
	err := shell.UntilSignal(ctx, func(context.Context) error { return m.write(page.Page) })
	if outcome == nil {
		return err
	}
	if err != nil {
		v.console.Warn(err.Error())
	}
	return outcome
}

func (m *metricsFile) write(page *promtext.Page) error {
	file, err := m.target.Create()
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := page.WriteTo(file); err != nil {
		return err
	}
	return outfile.Commit(file)
}
