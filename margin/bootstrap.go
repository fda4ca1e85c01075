package margin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/check/hazardtest"
	"github.com/fitcop/fitcop/internal/num/random"
)

// unheapings is how often heaps are spread by the fit and the fit is made again. The
// second round removes what the rounding did to the first fit.
const unheapings = 2

// A hypothesis is a kind of margin, and the data of which it is claimed.
type hypothesis struct {
	data      *data // without zeros
	family    *family
	given     []float64
	threshold float64
}

// test sets the p-value of a candidate, or says in a warning why there is none.
func (c *candidate) test(ctx context.Context, opts Options) {
	_, nonzero := c.fit.estimate.data.splitZeros()
	h := hypothesis{nonzero, c.fit.Margin.family, c.spec.Params, c.column.body.threshold}
	if h.family == nil {
		if c.column.tail == nil {
			return
		}
		h = tailHypothesis(c.column.all, h.threshold)
	}
	p, err := h.test(ctx, cmp.Or(opts.Replicates, defaultReplicates), opts.Seed)
	if err != nil {
		c.fit.Warnings = append(c.fit.Warnings, fmt.Sprintf("%s was not tested: %v", c.fit.Margin.label(), err))
		return
	}
	c.fit.Tested, c.fit.P = true, p
}

// tailHypothesis claims that the excesses over a threshold are generalised Pareto.
func tailHypothesis(d *data, threshold float64) hypothesis {
	return hypothesis{d.excesses(threshold), paretoFamily, nil, math.Inf(1)}
}

func (h hypothesis) fit(ctx context.Context, d *data) (Result, error) {
	c, err := newColumn(ctx, d, h.threshold)
	if err != nil {
		return Result{}, err
	}
	return c.parametric(ctx, h.family, h.given)
}

// test returns the p-value of the hypothesis.
func (h hypothesis) test(ctx context.Context, replicates int, seed uint64) (float64, error) {
	d := h.data.sorted()
	events, _, _ := d.tallies()
	heaped := len(events.x) > 1 && (slices.Max(events.count) > 1 || d.recording != nil)
	if events.total() < hazardtest.LeastEvents {
		return 0, errors.New("there are too few uncensored values")
	}
	fit, err := h.fit(ctx, d)
	for round := 0; round < unheapings && heaped && err == nil; round++ {
		fit, err = h.fit(ctx, d.unheaped(fit.Margin, random.New(seed, random.TieBreaking, 0)))
	}
	if err != nil {
		return 0, err
	}
	rows := make([]hazardtest.Row, len(d.rows))
	entries, exits := make([]float64, len(rows)), make([]float64, len(rows))
	for i, r := range fit.estimate.data.rows {
		entries[i], exits[i] = r.entry, r.value
	}
	entries, exits = fit.Margin.hazards(entries), fit.Margin.hazards(exits)
	for i, r := range fit.estimate.data.rows {
		rows[i] = hazardtest.Row{Entry: entries[i], Exit: exits[i], Censored: r.censored}
	}
	return hazardtest.P(ctx, rows, fit.hazardScores, replicates, seed)
}

// hazardScores returns, for each free coordinate, the slope of the logarithm of the
// hazard between each two edges, which are cumulative hazards of the fit.
func (r Result) hazardScores(edges []float64) [][]float64 {
	x := make([]float64, len(edges))
	for j, h := range edges {
		x[j] = r.Margin.atHazard(h)
	}
	scores := make([][]float64, r.Free())
	for k := range scores {
		up, down, span := r.nudged(k)
		scores[k] = make([]float64, len(x)-1)
		for j := range scores[k] {
			ratio := (up.logSurvival(x[j]) - up.logSurvival(x[j+1])) / (down.logSurvival(x[j]) - down.logSurvival(x[j+1]))
			if ratio > 0 && !math.IsInf(ratio, 1) {
				scores[k][j] = math.Log(ratio) / span
			} else if j > 0 {
				scores[k][j] = scores[k][j-1] // the nudge moved the end of the support into the cell
			}
		}
	}
	return scores
}

// atHazard returns the x with −log P(X > x) = h.
func (m *Margin) atHazard(h float64) float64 {
	if math.IsNaN(h) {
		return h
	}
	return m.quantile(-math.Expm1(-h), math.Exp(-h))
}
