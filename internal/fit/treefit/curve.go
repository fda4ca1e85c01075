package treefit

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// The knots lie at even steps of log(−log ψ), from 1 − ψ = 10⁻⁷ to ψ = e^(−20d), which
// few draws pass. The step leaves an error of about 10⁻⁵ in log x.
const firstLogLog, logLevelPerDim, logLogStep = -16.0, 20, 0.15

// A derivativeCurve inverts x ↦ |ψ^(k)(x)| by Hermite's cubics, at a tenth of the cost of
// Newton's method. Beyond the knots it is a line in the logarithms.
type derivativeCurve struct {
	depth []float64 // −log |ψ^(k)(x)|, ascending
	logX  []float64
	slope []float64 // of log x in the depth
}

func newDerivativeCurve(g generator.Generator, k int) *derivativeCurve {
	rows := scratch.Grid[float64](3, int((math.Log(float64(logLevelPerDim*g.Dim()))-firstLogLog)/logLogStep))
	logX, value, next := rows[0], rows[1], rows[2]
	for i := range value {
		value[i] = firstLogLog + logLogStep*float64(i)
	}
	vmath.Exp(value, value)
	vmath.Affine(value, value, -1, 0)
	g.LogInverse(logX, value)
	radius.LogDerivative(g, value, logX, k)
	radius.LogDerivative(g, next, logX, k+1)
	c := &derivativeCurve{value[:0], logX[:0], next[:0]}
	for i, x := range logX {
		depth, slope := -value[i], math.Exp(value[i]-next[i]-x)
		if numeric.Finite(depth, x, slope) && (len(c.depth) == 0 || depth > c.depth[len(c.depth)-1]) {
			c.depth, c.logX, c.slope = append(c.depth, depth), append(c.logX, x), append(c.slope, slope)
		}
	}
	return c
}

// knotsBelow counts the knots of less depth. Its search has no branch to mispredict.
func (c *derivativeCurve) knotsBelow(depth float64) int {
	below := func(k int) int { return int(math.Float64bits(c.depth[k]-depth) >> 63) }
	first := 0
	for size := len(c.depth); size > 1; size -= size / 2 {
		first += size / 2 & -below(first+size/2-1)
	}
	return first + below(first)
}

// invert sets logX to where log |ψ^(k)| has the given values, or to NaN if there are no knots.
func (c *derivativeCurve) invert(logX, values []float64) {
	if len(c.depth) == 0 {
		vmath.Fill(logX, math.NaN())
		return
	}
	for i, value := range values {
		b := c.knotsBelow(-value)
		a := max(b-1, 0)
		if b == 0 || b == len(c.depth) {
			logX[i] = c.logX[a] + c.slope[a]*(-value-c.depth[a])
			continue
		}
		width, rise := c.depth[b]-c.depth[a], c.logX[b]-c.logX[a]
		t, s0, s1 := (-value-c.depth[a])/width, c.slope[a]*width, c.slope[b]*width
		logX[i] = c.logX[a] + t*(s0+t*(3*rise-2*s0-s1+t*(s0+s1-2*rise)))
	}
}
