package margin

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Result is a fitted margin.
type Result struct {
	// Margin is the law before censoring and truncation.
	Margin *Margin
	// SE holds the standard errors of Margin.Params(), from the observed information.
	// They are +Inf on a boundary, and nil if the body is given or empirical.
	SE []float64
	// XiSE and BetaSE are those of the tail's parameters, or 0 without a tail.
	XiSE, BetaSE float64
	// LogLik includes the mass at zero and the tail; of a value that stands for an interval
	// it has the probability, and not the density. AIC and BIC count every estimated quantity
	// but the threshold. An empirical body has no likelihood, and all are 0.
	LogLik, AIC, BIC float64
	HasLikelihood    bool
	// Boundary reports that the likelihood has no maximum, but rises towards a limit
	// of the family. Margin is then a member near that limit.
	Boundary bool
	// Exceedances is the number of values above the tail's threshold.
	Exceedances int
	// P is the p-value of the test of [Select], if Tested.
	Tested   bool
	P        float64
	Warnings []string
	// Tails are those behind an [Averaged] margin, by ascending threshold; nil for any other.
	Tails []Component

	estimate estimate
	average  *average
}

// An estimate is where a fit ended, and how coordinates make a margin.
type estimate struct {
	factors []factor
	build   func(at [][]float64) (*Margin, error) // from the coordinates of each factor
	data    *data
}

// Rejected reports whether the test ran and rejected the margin at the 5% level.
func (r Result) Rejected() bool { return r.Tested && r.P <= calibrate.Level }

// Free returns the number of free coordinates: one for each estimated quantity, be it
// a parameter, the mass at zero or the tail's weight, less the directions that ran to
// a boundary. Given parameters and an empirical body have none of their own.
func (r Result) Free() int {
	count := 0
	for _, f := range r.estimate.factors {
		count += len(f.axes)
	}
	return count
}

// Moved returns the margin at the estimate plus delta, which has [Result.Free]
// elements. In their units the inverse of the observed information is the identity,
// so a standard normal delta draws a margin from the estimate's uncertainty.
func (r Result) Moved(delta []float64) (*Margin, error) {
	switch {
	case len(delta) != r.Free():
		return nil, fmt.Errorf("the fit has %d free coordinates, not %d", r.Free(), len(delta))
	case !numeric.Finite(delta...):
		return nil, fmt.Errorf("a move must be finite, not %v", delta)
	case len(delta) == 0 && r.Margin == nil:
		return nil, errEmpty
	case len(delta) == 0:
		return r.Margin, nil
	}
	return r.estimate.moved(delta)
}

// moved treats coordinates beyond the end of delta as 0.
func (e estimate) moved(delta []float64) (*Margin, error) {
	at := make([][]float64, len(e.factors))
	for k, f := range e.factors {
		at[k] = f.at
		for _, axis := range f.axes[:min(len(f.axes), len(delta))] {
			at[k], delta = shifted(at[k], delta[0], axis), delta[1:]
		}
	}
	return e.build(at)
}

// nudge is the step, in standard errors, of a derivative along a free coordinate.
const nudge = 1e-3

// nudged returns the margins one nudge up and down a free coordinate. Where one is out
// of range the estimate stands in, and span is the distance between the two.
func (r Result) nudged(coordinate int) (up, down *Margin, span float64) {
	ends := [2]*Margin{r.Margin, r.Margin}
	for i, step := range [2]float64{nudge, -nudge} {
		if m, err := r.estimate.moved(append(make([]float64, coordinate), step)); err == nil {
			ends[i], span = m, span+nudge
		}
	}
	return ends[0], ends[1], max(span, nudge)
}

// Influence returns, for each free coordinate and each row of the sample, that row's
// part of the estimate's error in the units of [Result.Moved]: its score. It is 0 for a
// missing row. If the model is right, each coordinate's squares add up to about 1.
func (r Result) Influence() [][]float64 {
	scores, d := make([][]float64, r.Free()), r.estimate.data
	for k := range scores {
		up, down, span := r.nudged(k)
		scores[k] = make([]float64, d.length)
		for _, row := range d.rows {
			// A nudge can move the end of a bounded tail past the largest value.
			if score := (up.rowLogLik(d, row) - down.rowLogLik(d, row)) / span; numeric.Finite(score) {
				scores[k][row.index] = score
			}
		}
	}
	return scores
}

// rowLogLik returns a row's log-likelihood. That of an empirical body's value leaves
// out its share of the body, which no coordinate moves.
func (m *Margin) rowLogLik(d *data, r row) float64 {
	var sum float64
	switch lo, hi, wide := d.interval(r.value); {
	case r.censored:
		sum = m.logSurvival(r.value)
	case wide:
		from := m.logSurvival(max(lo, math.Nextafter(r.entry, math.Inf(-1))))
		sum = from + numeric.Log1mExp(min(m.logSurvival(hi)-from, 0))
	case r.value == 0 && m.zero > 0:
		sum = math.Log(m.zero)
	case m.family == nil && r.value <= m.tail.Threshold:
		sum = math.Log(m.factor)
	default:
		sum = m.LogDensity(r.value)
	}
	if math.IsInf(r.entry, -1) {
		return sum
	}
	// An atom at the entry point was recorded.
	return sum - m.logSurvival(math.Nextafter(r.entry, math.Inf(-1)))
}
