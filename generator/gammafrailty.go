package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var _ ability.FrailtyTerms = (*gammaSimplex)(nil)

// HasFrailty holds for θ ≤ d, where Gamma(θ) is Gamma(d)/V with 1/V ~ Beta(θ, d − θ).
func (g *gammaSimplex) HasFrailty(ability.Key) bool { return g.params[0] <= float64(g.Dim()) }

// LogTermOfOrder differentiates |ψ^(d)(x)| = (d − 1)!·x^(θ−d)·e^(−x)/Γ(θ) another
// n = k − d times. For θ ≤ d, with (b)_i the rising factorial,
//
//	t_k(x) = (d − 1)!/(k!·Γ(θ)) · e^(−x) · Σ_i C(n, i)·(d − θ)_i·x^(θ+n−i).
func (g *gammaSimplex) LogTermOfOrder(_ ability.Key, dst []float64, k int, logX []float64) {
	theta, d := g.params[0], g.Dim()
	if k <= d {
		g.LogTerms([][]float64{dst}, k, logX)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	n := k - d
	summands := arena.Rows(n+1, len(logX))
	logGamma, _ := math.Lgamma(theta)
	logCoef := numeric.LogFactorial(d-1) - numeric.LogFactorial(k) - logGamma
	for i, summand := range summands {
		vmath.Affine(summand, logX, theta+float64(n-i), logCoef)
		logCoef += numeric.Log(float64(n-i) / float64(i+1) * (float64(d+i) - theta))
	}
	vmath.LogSumExp(dst, summands)
	x := summands[0]
	vmath.Exp(x, logX)
	vmath.AddScaled(dst, dst, -1, x)
}
