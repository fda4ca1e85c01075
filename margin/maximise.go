package margin

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A factor is a part of a margin's likelihood that has its own coordinates, at its
// maximum. The zero, the body with the tail's weight, and the excesses are one each.
type factor struct {
	at []float64
	// axes are steps of one standard error along the principal axes of the observed
	// information, but for those that lead to a boundary.
	axes     [][]float64
	logLik   float64
	boundary bool
}

const (
	// A descent stops at a step of this length, or at a relative gain of its square.
	roughly, closely = 3e-5, 1e-6
	// roughSteps bounds a descent on the coarse terms, which need only find the valley.
	roughSteps = 60
	// Those descents keep every coordinate between these. Further out the coarse terms
	// miss sharp corners, and a plateau would leave the fine ones no slope to come back by.
	roughLo, roughHi = -3.5, 6
	// flat is the information below which a direction is taken to run to a boundary:
	// a standard error of 10 in a logarithm leaves the parameter open by a factor e^40.
	flat = 0.01
	// nearEdge is the distance within which a descent has reached the edge of its chart.
	nearEdge = 0.01
	// faithful is the most by which condensing may change the log-likelihood. The
	// loss at the maximum is of the order of its square.
	faithful = 2e-3
	// Of the coarse valleys, at most mostValleys are followed, and only those within
	// valleyGap and valleyGapPerRow a row of the best, which covers the coarse error.
	mostValleys, valleyGap, valleyGapPerRow = 2, 2, 1e-3
	// sameValley is the difference in depth under which two valleys count as one.
	sameValley = 0.01
)

// A multistart is the search for one family's MLE. It descends from each of the family's starts,
// on ever finer condensations of the data, and abandons no family.
type multistart struct {
	*likelihood
	family *family
	chart  chart
	offset float64 // takes the unit of money out of the objective
}

// newMultistart returns the search over a family's chart, or over no parameter if they are
// given. Under a tail the odds of passing the threshold are a last coordinate.
func newMultistart(l *likelihood, f *family, given []float64) multistart {
	c := multistart{likelihood: l, family: f, chart: f.chart, offset: vmath.Sum(l.exact.events.weight) * math.Log(l.frame.spread)}
	if given != nil {
		c.offset = 0
		c.chart = chart{starts: startAt(nil), params: func([]float64, frame) []float64 { return given }}
	}
	return c
}

func (c multistart) params(at []float64) []float64 { return c.chart.params(at, c.frame) }

func (c multistart) odds(at []float64) float64 {
	if !c.spliced() {
		return 0
	}
	return at[len(at)-1]
}

// box returns a copy of the chart's.
func (c multistart) box() search.Box {
	b := search.Box{Lo: slices.Clone(c.chart.lo), Hi: slices.Clone(c.chart.hi)}
	if c.spliced() {
		b.Lo, b.Hi = append(b.Lo, -wide), append(b.Hi, wide)
	}
	return b
}

// cost returns the negative log-likelihood, less the offset.
func (c multistart) cost(t terms, at []float64) float64 {
	body, err := c.family.law(c.params(at))
	if err != nil {
		return math.Inf(1)
	}
	return -c.value(t, body, c.odds(at)) - c.offset
}

// A valley is the end of a descent.
type valley struct {
	search.Optimum
	objective *search.Whitened
}

// explore descends on the coarse terms.
func (c multistart) explore(ctx context.Context, start []float64) valley {
	box := c.box()
	for i, t := range start {
		box.Lo[i], box.Hi[i] = min(max(box.Lo[i], roughLo), t), max(min(box.Hi[i], roughHi), t)
	}
	return c.descend(ctx, box, c.coarse, start, roughly, roughSteps)
}

// polish descends over the whole chart.
func (c multistart) polish(ctx context.Context, t terms, from valley) valley {
	return c.descend(ctx, c.box(), t, from.At, closely, numeric.DefaultIterations)
}

func (c multistart) descend(ctx context.Context, box search.Box, t terms, start []float64, tol float64, steps int) valley {
	objective := search.NewWhitened(len(start), func(at []float64) float64 {
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		return c.cost(t, at)
	})
	return valley{box.Descend(objective, start, tol, steps), objective}
}

// maximum descends from every start on the coarse terms, from the best valleys on
// the fine ones, and on the exact ones only if the fine ones prove unfaithful.
func (c multistart) maximum(ctx context.Context) (factor, error) {
	var valleys []valley
	for _, start := range c.chart.starts(c.frame) {
		if c.spliced() {
			start = append(slices.Clone(start), math.Log(c.passed/c.events))
		}
		valleys = append(valleys, c.explore(ctx, start))
	}
	slices.SortStableFunc(valleys, func(a, b valley) int { return cmp.Compare(a.Value, b.Value) })
	valleys = slices.CompactFunc(valleys, func(a, b valley) bool { return math.Abs(a.Value-b.Value) < sameValley })
	best := c.polish(ctx, c.fine, valleys[0])
	for _, v := range valleys[1:min(len(valleys), mostValleys)] {
		if v.Value < valleys[0].Value+valleyGap+valleyGapPerRow*c.events {
			if v = c.polish(ctx, c.fine, v); v.Value < best.Value {
				best = v
			}
		}
	}
	exact := c.cost(c.exact, best.At)
	if !(math.Abs(exact-best.Value) <= faithful) {
		best = c.polish(ctx, c.exact, best)
		exact = best.Value
	}
	result := c.curvature(best)
	result.logLik = -exact - c.offset
	switch {
	case ctx.Err() != nil:
		return factor{}, ctx.Err()
	case !numeric.Finite(exact):
		return factor{}, fmt.Errorf("%s gives these values a likelihood too small to compute", c.family.name)
	}
	return result, nil
}

// curvature returns a valley's axes, and whether it lies on a boundary: at the edge of
// the chart, or where the likelihood no longer bends.
func (c multistart) curvature(v valley) factor {
	p := len(v.At)
	if p == 0 {
		return factor{}
	}
	grad, hess, pinned := make([]float64, p), make([]float64, p*p), make([]bool, p)
	v.objective.Expand(v.At, v.Value, grad, hess)
	box := c.box()
	for i, t := range v.At {
		pinned[i] = t < box.Lo[i]+nearEdge || t > box.Hi[i]-nearEdge
	}
	result := factor{at: v.At}
	for _, axis := range search.Principals(hess, pinned) {
		if axis.Curvature > flat {
			step := make([]float64, p)
			for i, d := range axis.Direction {
				step[i] = d / math.Sqrt(axis.Curvature)
			}
			result.axes = append(result.axes, step)
		}
	}
	result.boundary = len(result.axes) < p || !v.Converged
	return result
}

// errors returns the standard errors of some functions of the coordinates, by the
// delta method. On a boundary they are +Inf.
func (f factor) errors(of func(at []float64) []float64) []float64 {
	const step = 1e-5 // of a standard error; a scale may be steep in the coordinates
	se := make([]float64, len(of(f.at)))
	if f.boundary {
		return slices.Repeat([]float64{math.Inf(1)}, len(se))
	}
	for _, axis := range f.axes {
		up, down := of(shifted(f.at, step, axis)), of(shifted(f.at, -step, axis))
		for i := range se {
			se[i] = math.Hypot(se[i], (up[i]-down[i])/(2*step))
		}
	}
	return se
}

func shifted(at []float64, by float64, axis []float64) []float64 {
	moved := make([]float64, len(at))
	for i := range at {
		moved[i] = at[i] + by*axis[i]
	}
	return moved
}
