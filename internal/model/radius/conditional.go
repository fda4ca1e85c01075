package radius

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// maxConditionalRounds lets doubling find a bracket and bisection close it.
	maxConditionalRounds = 200
	// newtonRounds is far more than Newton's method needs where it works. After
	// them every other step bisects.
	newtonRounds = 30
	// lastHazardError is a relative error whose square, left by one more Newton
	// step, is near rounding.
	lastHazardError = 1e-7
)

// Given k coordinates of X with the sum s, the next one exceeds x with the
// chance |ψ^(k)(s + x)| / |ψ^(k)(s)|, for 0 ≤ k < d.

// LogConditional sets dst to the logarithm of that chance. It is NaN where the
// given coordinates lie outside the support.
func LogConditional(g generator.Generator, dst, logX, logS []float64, k int) {
	arena := scratch.Get()
	defer arena.Release()
	logTotal, atS := arena.Floats(len(logX)), arena.Floats(len(logX))
	vmath.LogAddExp(logTotal, logS, logX)
	LogDerivative(g, dst, logTotal, k)
	LogDerivative(g, atS, logS, k)
	vmath.AddScaled(dst, dst, -1, atS)
	vmath.Clamp(dst, dst, math.Inf(-1), 0)
}

// InvertConditional sets dst, at most a block long, to the log x at which that
// chance is p, for 0 < p < 1. It runs Newton's method on the logarithm of the
// cumulative hazard, which is nearly a line in log x, inside a bracket.
func InvertConditional(g generator.Generator, dst, logP, logS []float64, k int) {
	g.LogInverse(dst, logP)
	if k == 0 {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	rows := arena.Rows(6, len(dst))
	atS, lo, hi, logTotal, value, slope := rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
	LogDerivative(g, atS, logS, k)
	vmath.Fill(lo, math.Inf(-1))
	vmath.Fill(hi, LogEnd(g))
	var store [scratch.Block]int
	open := store[:len(dst)]
	for i := range open {
		open[i], dst[i] = i, min(logS[i], hi[i]-1)
	}
	for round := 0; len(open) > 0 && round < maxConditionalRounds; round++ {
		for at, i := range open {
			logTotal[at] = numeric.LogAddExp(logS[i], dst[i])
		}
		LogDerivative(g, value[:len(open)], logTotal[:len(open)], k)
		LogDerivative(g, slope[:len(open)], logTotal[:len(open)], k+1)
		still := open[:0]
		for at, i := range open {
			x, hazard := dst[i], atS[i]-value[at]
			if hazard < -logP[i] {
				lo[i] = x
			} else {
				hi[i] = x
			}
			miss := math.Log(-logP[i] / hazard)
			next := x + miss*hazard*math.Exp(value[at]-slope[at]-x)
			newton := next >= lo[i] && next <= hi[i] && math.Abs(next-x) <= math.Exp2(float64(round+2))
			if !newton || round > newtonRounds && round%2 == 0 {
				newton, next = false, bisect(lo[i], hi[i], round)
			}
			dst[i] = next
			if settled := newton && math.Abs(miss) < lastHazardError; !settled && hi[i]-lo[i] > quantileTolerance*(1+math.Abs(x)) {
				still = append(still, i)
			}
		}
		open = still
	}
}

// bisect returns the middle of the bracket, or a point ever further out if one
// end is still missing.
func bisect(lo, hi float64, round int) float64 {
	switch stride := math.Exp2(float64(round)); {
	case math.IsInf(lo, -1):
		return hi - stride
	case math.IsInf(hi, 1):
		return lo + stride
	}
	return (lo + hi) / 2
}
