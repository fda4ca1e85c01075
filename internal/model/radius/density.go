package radius

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// LogDerivative sets dst to log |ψ^(k)(x)| = log(k!·t_k(x)/x^k), for
// 0 ≤ k ≤ d, and x > 0 unless k = 0. It is the density of k coordinates of X
// whose sum is x.
func LogDerivative(g generator.Generator, dst, logX []float64, k int) {
	if k == 0 {
		g.LogPsi(dst, logX)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	g.LogTerms(arena.Wrap(dst), k, logX)
	vmath.AddScaled(dst, dst, -float64(k), logX)
	if k > 1 {
		vmath.Affine(dst, dst, 1, numeric.LogFactorial(k))
	}
}

// LogInverseAndSlope sets logX to log ψ⁻¹(u), and logSlope to log |ψ′| there: what a
// density needs of each coordinate. The slices do not overlap. Where u is 0 or 1 the slope
// may be NaN.
func LogInverseAndSlope(g generator.Generator, logX, logSlope, logU []float64) {
	if direct, ok := g.(ability.SlopeAtLevel); ok {
		direct.LogInverseAndSlope(ability.Key{}, logX, logSlope, logU)
		return
	}
	g.LogInverse(logX, logU)
	LogDerivative(g, logSlope, logX, 1)
}

// ZeroOutsideSupport replaces NaN log-densities, log(0/0), by −∞. They arise where
// ψ⁻¹(u) rounds to the end of a bounded support, and the density is 0 there.
func ZeroOutsideSupport(logDensity []float64) {
	if vmath.Within(logDensity, math.Inf(-1), math.Inf(1)) {
		return
	}
	for i, v := range logDensity {
		if math.IsNaN(v) {
			logDensity[i] = math.Inf(-1)
		}
	}
}
