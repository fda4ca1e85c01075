package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var joeFamily = Family{
	Name: "joe", Formula: "ψ(x) = 1 − (1 − e^(−x))^(1/θ)", Domain: "θ ≥ 1",
	Params: fixed(atLeast("theta", 1)),
	Build:  build[joe],
}

// joe is ψ(x) = 1 − (1 − z)^α with z = e^(−x), α = 1/θ, θ ≥ 1. Its terms are
// t_k = αxz(1 − z)^(α−1) · x^(k−1) · P_k(z/(1 − z)).
type joe struct {
	identity
	dimension
	alpha exponent
	table polynomials
}

var (
	_ ability.SlopeAtLevel   = (*joe)(nil)
	_ ability.KnownMaxDim    = (*joe)(nil)
	_ ability.FrailtySampler = (*joe)(nil)
)

func (g *joe) Tune(_ ability.Key, params []float64, d int) {
	g.record("joe", params)
	g.dimension, g.alpha = dimension(d), reciprocal(params[0])
	g.table.fill(d, func(_, i float64) (stay, step float64) { return i + 1, g.alpha.minus(i, 1) })
}

func (g *joe) LogPsi(dst, logX []float64) {
	vmath.InvCLogLog(dst, logX)
	vmath.Affine(dst, dst, g.alpha.value, 0)
	vmath.Log1mExp(dst, dst)
}

func (g *joe) LogInverse(dst, logU []float64) {
	vmath.Log1mExp(dst, logU)
	vmath.Affine(dst, dst, g.alpha.theta, 0)
	vmath.CLogLog(dst, dst)
}

// LogInverseAndSlope uses |ψ′| = α(1 − a)(1 − u)/a, where a = (1 − u)^θ.
func (g *joe) LogInverseAndSlope(_ ability.Key, logX, logSlope, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logA, logZ := arena.Floats(len(logU)), arena.Floats(len(logU))
	vmath.Log1mExp(logSlope, logU)
	vmath.Affine(logA, logSlope, g.alpha.theta, 0)
	vmath.Log1mExp(logZ, logA)
	vmath.Affine(logSlope, logSlope, 1-g.alpha.theta, g.alpha.log)
	vmath.AddScaled(logSlope, logSlope, 1, logZ)
	if vmath.Within(logA, logLeastNormal, 0) {
		independence{}.LogInverse(logX, logZ)
	} else {
		vmath.CLogLog(logX, logA)
	}
}

func (g *joe) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logZ := arena.Floats(len(logX))
	independence{}.LogPsi(logZ, logX)
	logRest := logOneMinus(arena, logZ, logX, func(dst, logX []float64) { copy(dst, logX) })
	g.table.logTerms(dst, first, logX, expandJoe(arena, g.alpha, logZ, logRest, logX, 0))
}

// logOneMinus returns log(1 − z) with a small absolute error, given log z = −s(x). Where s
// may have underflowed, it goes by logInner, which gives log s.
func logOneMinus(arena *scratch.Arena, logZ, logX []float64, logInner func(dst, logX []float64)) []float64 {
	logRest := arena.Floats(len(logZ))
	if vmath.Within(logZ, math.Inf(-1), -safeSum) {
		vmath.Expm1(logRest, logZ)
		vmath.Affine(logRest, logRest, -1, 0)
		vmath.Log(logRest, logRest)
	} else {
		logInner(logRest, logX)
		vmath.InvCLogLog(logRest, logRest)
	}
	return logRest
}

// expandJoe expands the generators that are Joe's at an inner function s(x), from
// log z = −s, which it overwrites, and logRest = log(1 − z). logScale is log(x·s′(x)) up
// to the constant logFactor.
func expandJoe(arena *scratch.Arena, alpha exponent, logZ, logRest, logScale []float64, logFactor float64) expansion {
	e := expansion{logT1: arena.Floats(len(logZ)), logScale: arena.Floats(len(logZ)), logY: logZ}
	vmath.AddScaled(e.logT1, logScale, -1, logRest) // first, as both may be huge
	vmath.AddScaled(e.logT1, e.logT1, 1, e.logY)
	vmath.AddScaled(e.logT1, e.logT1, alpha.value, logRest)
	vmath.Affine(e.logT1, e.logT1, 1, alpha.log+logFactor)
	vmath.AddScaled(e.logY, e.logY, -1, logRest)
	copy(e.logScale, logScale)
	return e
}

func (g *joe) DrawLogFrailty(dst []float64, rng *random.Stream) bool {
	drawLogSibuya(dst, g.alpha, rng)
	return true
}

func (g *joe) MaxDim() int                   { return Unlimited }
func (g *joe) Tails() (lower, upper float64) { return 0, g.alpha.upperTail() }
