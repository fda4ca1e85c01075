package diagnostics

import (
	"math"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/margin"
)

// A poor fit may run far from the data. These bound how far a panel follows it.
const (
	qqMargin      = 0.5 // of the data's range, on either side
	survivalDepth = 10  // times below the data's smallest probability
	excessHeight  = 2   // times the data's largest mean excess
)

// fewestExceeding is the number of distinct values that must lie above a threshold
// for its mean excess to be drawn. Fewer give points that are mostly noise.
const fewestExceeding = 5

const allZero = "every exact value is zero"

// QQ sets each value against the fits' quantiles at the middle of its step.
func (a *Amounts) QQ() chart.Panel {
	if len(a.fits) == 0 {
		return blank("there is no fit")
	}
	steps, r := a.shown()
	if len(steps) == 0 {
		return blank(allZero)
	}
	values := make([]float64, len(steps))
	for i, s := range steps {
		values[i] = r.place(s.value)
	}
	data := rangeOf(values)
	room := qqMargin * (data.hi - data.lo)
	window := interval{data.lo - room, data.hi + room}
	p := chart.Panel{X: r.axis("Quantile of the fit"), Y: r.axis("Data")}
	for rank, fit := range a.fits {
		curve := a.curve(rank)
		if curve.Y = values; rank == 0 {
			curve.Role = chart.ModelPoints
		}
		reach := a.reach(fit)
		for _, s := range steps {
			x, err := fit.UpperQuantile(s.middle() * reach)
			if err != nil {
				x = math.NaN()
			}
			if curve.X = append(curve.X, r.place(x)); rank == 0 && !window.contains(r.place(x)) {
				a.note("Quantiles far outside the data's range are left out.")
			}
		}
		p.Series = append(p.Series, pieces(curve, func(x, _ float64) bool { return window.contains(x) })...)
	}
	ends := []float64{data.lo, data.hi}
	p.Series = append(p.Series, chart.Series{Name: "data = fit", Role: chart.Reference, X: ends, Y: ends})
	a.markThreshold(&p, r)
	return p
}

// Survival draws P(X > x) of the data and the fits, on a logarithmic scale.
func (a *Amounts) Survival() chart.Panel {
	steps, r := a.shown()
	if len(steps) == 0 {
		return blank(allZero)
	}
	data := chart.Series{Name: "data", Role: chart.DataPoints}
	for _, s := range steps {
		data.X, data.Y = append(data.X, r.place(s.value)), append(data.Y, math.Log(s.middle()))
	}
	p := chart.Panel{X: r.axis("Amount"), Y: chart.Axis{Label: "P(X > amount)", Scale: chart.Log}, Series: []chart.Series{data}}
	window := interval{rangeOf(data.Y).lo - math.Log(survivalDepth), math.MaxFloat64}
	for rank, fit := range a.fits {
		curve, reach := a.curve(rank), a.reach(fit)
		curve.X = rangeOf(data.X).grid()
		for _, position := range curve.X {
			curve.Y = append(curve.Y, math.Log(fit.Survival(r.amount(position))/reach))
		}
		p.Series = append(p.Series, pieces(curve, func(_, y float64) bool { return window.contains(y) })...)
	}
	a.markThreshold(&p, r)
	return p
}

// MeanExcess draws E(X − u | X > u) of the data and the fits against u.
func (a *Amounts) MeanExcess() chart.Panel {
	if len(a.steps) <= fewestExceeding {
		return blank("too few different values")
	}
	steps, highest := thinned(a.steps[:len(a.steps)-fewestExceeding]), 0.0
	for _, s := range steps {
		highest = max(highest, s.excess/s.above)
	}
	across, up := linearRuler(steps[0].value, steps[len(steps)-1].value), linearRuler(0, highest)
	data := chart.Series{Name: "data", Role: chart.DataPoints}
	for _, s := range steps {
		data.X, data.Y = append(data.X, across.place(s.value)), append(data.Y, up.place(s.excess/s.above))
	}
	p := chart.Panel{X: across.axis("Threshold"), Y: up.axis("Excess"), Series: []chart.Series{data}}
	if !math.IsInf(a.limit, 1) {
		a.note("Where the largest value is censored, the data and the fits are both capped at it.")
	}
	window := interval{0, excessHeight * up.place(highest)}
	for rank, fit := range a.fits {
		curve := a.curve(rank)
		curve.X = rangeOf(data.X).grid()
		for _, position := range curve.X {
			curve.Y = append(curve.Y, up.place(a.meanExcess(fit, across.amount(position))))
		}
		parts := pieces(curve, func(_, y float64) bool { return window.contains(y) })
		if parts == nil {
			a.note("A fit without a curve has an infinite mean, or lies far above the data.")
		}
		p.Series = append(p.Series, parts...)
	}
	a.markThreshold(&p, across)
	return p
}

// meanExcess returns a fit's E(min(X, limit) − u | X > u).
func (a *Amounts) meanExcess(fit *margin.Margin, u float64) float64 {
	excess := fit.ExcessMean(u)
	switch {
	case math.IsInf(a.limit, 1):
	case math.IsInf(excess, 1):
		excess = fit.LimitedMean(a.limit) - fit.LimitedMean(u)
	default:
		excess -= fit.ExcessMean(a.limit)
	}
	return excess / fit.Survival(u)
}
