package generator

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var gumbelFamily = Family{
	Name: "gumbel", Formula: "ψ(x) = exp(−x^(1/θ))", Domain: "θ ≥ 1",
	Params: fixed(atLeast("theta", 1)),
	Build:  build[gumbel],
}

// gumbel is ψ(x) = e^(−y) with y = x^α, α = 1/θ, θ ≥ 1. Its terms are
// t_k = αy·e^(−y)·P_k(y).
type gumbel struct {
	identity
	dimension
	alpha exponent
	table polynomials
}

var (
	_ ability.SlopeAtLevel  = (*gumbel)(nil)
	_ ability.KnownTau      = (*gumbel)(nil)
	_ ability.KnownMaxDim   = (*gumbel)(nil)
	_ ability.RadiusSampler = (*gumbel)(nil)
)

func (g *gumbel) Tune(_ ability.Key, params []float64, d int) {
	g.record("gumbel", params)
	g.dimension, g.alpha = dimension(d), reciprocal(params[0])
	g.table.fill(d, func(k, i float64) (stay, step float64) {
		return g.alpha.minus(k, i+1), g.alpha.value
	})
}

func (g *gumbel) LogPsi(dst, logX []float64) {
	vmath.Affine(dst, logX, g.alpha.value, 0)
	independence{}.LogPsi(dst, dst)
}

func (g *gumbel) LogInverse(dst, logU []float64) {
	independence{}.LogInverse(dst, logU)
	vmath.Affine(dst, dst, g.alpha.theta, 0)
}

// LogInverseAndSlope uses |ψ′| = αu·y^(1−θ), where y = −log u.
func (g *gumbel) LogInverseAndSlope(_ ability.Key, logX, logSlope, logU []float64) {
	independence{}.LogInverse(logX, logU)
	vmath.AddScaled(logSlope, logU, 1-g.alpha.theta, logX)
	vmath.Affine(logSlope, logSlope, 1, g.alpha.log)
	vmath.Affine(logX, logX, g.alpha.theta, 0)
}

func (g *gumbel) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logT1, logY, y := arena.Floats(len(logX)), arena.Floats(len(logX)), arena.Floats(len(logX))
	vmath.Affine(logY, logX, g.alpha.value, 0)
	vmath.Exp(y, logY)
	vmath.Affine(logT1, y, -1, g.alpha.log)
	vmath.AddScaled(logT1, logT1, 1, logY)
	if first == 2 && len(dst) == 1 && vmath.Within(y, safeSum, 1/safeSum) { // the density of a pair
		vmath.Affine(y, y, g.alpha.value/2, g.alpha.rest/2)
		vmath.Log(y, y)
		vmath.AddScaled(dst[0], y, 1, logT1)
		return
	}
	clear(y)
	g.table.logTerms(dst, first, logX, expansion{logT1: logT1, logScale: y, logY: logY})
}

// DrawLogRadius uses that R^α has a density in proportion to e^(−y)·P_d(y), a
// mixture of gamma laws. That is cheaper than the stable frailty.
func (g *gumbel) DrawLogRadius(dst []float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	weights := arena.Floats(g.Dim())
	for i, logCoef := range rowOf(g.table.logCoef, g.Dim()) {
		weights[i] = logCoef + numeric.LogFactorial(i)
	}
	vmath.Exp(weights, weights)
	drawLogGammaMixture(dst, weights, rng)
	vmath.Affine(dst, dst, g.alpha.theta, 0)
}

func (g *gumbel) MaxDim() int                   { return Unlimited }
func (g *gumbel) Tau() float64                  { return g.alpha.rest }
func (g *gumbel) Tails() (lower, upper float64) { return 0, g.alpha.upperTail() }
