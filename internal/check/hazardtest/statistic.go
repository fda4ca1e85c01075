package hazardtest

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// waves is the number of half-periods of the finest contrast over the whole range.
	// Finer ones would see what is left of rounding.
	waves = 8
	// leastTailEvents is the least number of events that a tail contrast expects.
	leastTailEvents = 2
	// unseen is the share of its information under which a score is taken to be
	// already spanned, or not to touch the cells.
	unseen = 1e-4
	// leastLeft bounds the scaling up of a contrast that the fit has nearly used up.
	leastLeft = 0.05
)

// tailDepths are the shares of the events over which the tail contrasts fade.
var tailDepths = []float64{0.1, 0.025, 0.006, 0.0015}

// A statistic is a sum of squared contrasts of the cells' residuals. With v the share of
// the expected events that lie beyond a cell, they are
//
//	cos(kπv)/(k + 1), for k = 0 … waves: much like Cramér and von Mises's statistic;
//	exp(−v/depth), standardised, for each depth: the hazard of the upper tail.
//
// Each of the two groups has a mean of 1 under the hypothesis.
type statistic [][]float64

// newStatistic takes the events that a replicate expects in each cell, which are the
// variances of its residuals. The scores are in the units of data ratio times as large.
func newStatistic(expected []float64, scores [][]float64, ratio float64) statistic {
	space := cellSpace{weights: expected}
	for _, score := range scores {
		if left := space.residual(score); left*ratio > unseen {
			vmath.Affine(score, score, 1/math.Sqrt(left), 0)
			space.fitted = append(space.fitted, score)
		}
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
	for k := range waves + 1 {
		body = append(body, contrast(func(v float64) float64 { return math.Cos(float64(k)*math.Pi*v) / float64(k+1) }))
	}
	for i, depth := range tailDepths {
		if i > 0 && depth*total < leastTailEvents {
			break
		}
		c := contrast(func(v float64) float64 { return math.Exp(-v / depth) })
		whole := space.dot(c, c)
		vmath.Affine(c, c, 1/math.Sqrt(max(space.residual(c), leastLeft*whole)), 0)
		tail = append(tail, c)
	}
	return append(space.balanced(body), space.balanced(tail)...)
}

func (s statistic) of(residuals []float64) float64 {
	sum := 0.0
	for _, contrast := range s {
		d := vmath.Dot(contrast, residuals)
		sum += d * d
	}
	return sum
}

// A cellSpace holds functions of the cells, under the covariance of their contrasts.
type cellSpace struct {
	weights []float64
	fitted  [][]float64 // an orthonormal basis of the scores
}

func (s cellSpace) dot(a, b []float64) float64 {
	sum := 0.0
	for j, w := range s.weights {
		sum += w * a[j] * b[j]
	}
	return sum
}

// residual takes the scores out of f, and returns the variance that is left.
func (s cellSpace) residual(f []float64) float64 {
	for _, basis := range s.fitted {
		vmath.AddScaled(f, f, -s.dot(f, basis), basis)
	}
	return s.dot(f, f)
}

// balanced takes the scores out of a group, and scales it to a mean of 1.
func (s cellSpace) balanced(group statistic) statistic {
	mean := 0.0
	for _, f := range group {
		mean += s.residual(f)
	}
	for _, f := range group {
		vmath.Affine(f, f, 1/math.Sqrt(mean), 0)
	}
	return group
}
