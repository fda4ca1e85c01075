package hazardtest

import (
	"math"

	"github.com/fitcop/fitcop/internal/check/score"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// finestCosine is the number of half-periods of the finest contrast over the whole range.
	// Finer ones would see what is left of rounding.
	finestCosine = 8
	// leastTailEvents is the least number of events that a tail contrast expects.
	leastTailEvents = 2
	// leastInformation is the share of its information under which a score is taken
	// to be already spanned, or not to touch the cells.
	leastInformation = 1e-4
	// leastResidual bounds the scaling up of a contrast that the fit has nearly used up.
	leastResidual = 0.05
)

// tailDepths are the shares of the events over which the tail contrasts fade.
var tailDepths = []float64{0.1, 0.025, 0.006, 0.0015}

// A statistic is a sum of squared contrasts of the cells' residuals. With v the share of
// the expected events that lie beyond a cell, they are
//
//	cos(kπv)/(k + 1), for k = 0 … finestCosine: much like Cramér and von Mises's statistic;
//	exp(−v/depth), standardised, for each depth: the hazard of the upper tail.
//
// Each of the two groups has a mean of 1 under the hypothesis.
type statistic [][]float64

// newStatistic takes the events that a replicate expects in each cell, which are the
// variances of its residuals. The scores are in the units of data ratio times as large.
func newStatistic(expected []float64, scores [][]float64, ratio float64) statistic {
	fitted := score.NewBasis(expected)
	for _, s := range scores {
		fitted.Add(s, leastInformation/ratio)
	}
	total := vmath.Sum(expected)
	contrast := func(f func(v float64) float64) []float64 {
		values, beyond := make([]float64, len(expected)), total
		for j, e := range expected {
			values[j] = f((beyond - e/2) / total)
			beyond -= e
		}
		return values
	}

	var body, tail statistic
	for k := range finestCosine + 1 {
		body = append(body, contrast(func(v float64) float64 { return math.Cos(float64(k)*math.Pi*v) / float64(k+1) }))
	}
	for i, depth := range tailDepths {
		if i > 0 && depth*total < leastTailEvents {
			break
		}
		c := contrast(func(v float64) float64 { return math.Exp(-v / depth) })
		whole := fitted.Inner(c, c)
		vmath.Affine(c, c, 1/math.Sqrt(max(fitted.Residual(c), leastResidual*whole)), 0)
		tail = append(tail, c)
	}
	return append(body.standardised(fitted), tail.standardised(fitted)...)
}

func (s statistic) of(residuals []float64) float64 {
	sum := 0.0
	for _, contrast := range s {
		d := vmath.Dot(contrast, residuals)
		sum += d * d
	}
	return sum
}

// standardised takes the scores out of a group of contrasts, and scales it to a mean of 1.
func (s statistic) standardised(fitted *score.Basis) statistic {
	mean := 0.0
	for _, f := range s {
		mean += fitted.Residual(f)
	}
	for _, f := range s {
		vmath.Affine(f, f, 1/math.Sqrt(mean), 0)
	}
	return s
}
