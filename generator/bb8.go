package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Between these, a quotient of two values of expm1 stays well inside float64.
const bb8LeastExponent, bb8MaxExponent = 1e-100, 400

var bb8Family = Family{
	Name: "bb8", Formula: "ψ(x) = (1 − (1 − ηe^(−x))^(1/θ))/δ, η = 1 − (1 − δ)^θ", Domain: "θ ≥ 1, 0 < δ ≤ 1",
	Params: fixed(atLeast("theta", 1), Param{Name: "delta", Max: 1, OpenMin: true}),
	Build:  build[bb8],
}

// bb8 is Joe's ψ at x − log η, over δ, where η = 1 − (1 − δ)^θ, θ ≥ 1, 0 < δ ≤ 1.
type bb8 struct {
	identity
	dimension
	base     joe
	delta    float64
	logDelta float64
	logRest  float64 // log(1 − η)
	logEta   float64
	logShift float64 // log(−log η)
}

var (
	_ ability.SlopeAtLevel = (*bb8)(nil)
	_ ability.KnownMaxDim  = (*bb8)(nil)
)

func (g *bb8) Tune(key ability.Key, params []float64, d int) {
	g.record("bb8", params)
	g.base.Tune(key, params[:1], d)
	g.dimension, g.delta, g.logDelta = dimension(d), params[1], math.Log(params[1])
	g.logRest = params[0] * math.Log1p(-g.delta)
	g.logEta, g.logShift = numeric.Log1mExp(g.logRest), numeric.CLogLog(g.logRest)
}

func (g *bb8) logInner(dst, logX []float64) {
	vmath.Fill(dst, g.logShift)
	vmath.LogAddExp(dst, dst, logX)
}

func (g *bb8) LogPsi(dst, logX []float64) {
	if g.delta == 1 {
		g.base.LogPsi(dst, logX)
		return
	}
	if g.logEta < -safeSum {
		vmath.Exp(dst, logX)
		vmath.Affine(dst, dst, -1, g.logEta)
		vmath.Log1mExp(dst, dst)
		vmath.Affine(dst, dst, g.base.alpha.value, 0)
		vmath.Log1mExp(dst, dst)
	} else { // x − log η may underflow
		g.logInner(dst, logX)
		g.base.LogPsi(dst, dst)
	}
	vmath.Affine(dst, dst, 1, -g.logDelta)
	if vmath.Within(dst, math.Inf(-1), nearOne-1) {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	near := arena.Floats(len(dst))[:0]
	for i, logPsi := range dst {
		if logPsi > nearOne-1 {
			near = append(near, logX[i])
		}
	}
	g.logPsiNearOne(near)
	for i, logPsi := range dst {
		if logPsi > nearOne-1 {
			dst[i], near = near[0], near[1:]
		}
	}
}

// logPsiNearOne replaces log x by log ψ, using
// 1 − ψ(x) = ((1 + (1 − e^(−x))η/(1 − η))^(1/θ) − 1)(1 − δ)/δ.
func (g *bb8) logPsiNearOne(values []float64) {
	vmath.InvCLogLog(values, values)
	vmath.Affine(values, values, 1, g.logEta-g.logRest)
	vmath.Softplus(values, values)
	vmath.Affine(values, values, g.base.alpha.value, 0)
	vmath.Expm1(values, values)
	vmath.Affine(values, values, -(1-g.delta)/g.delta, 0)
	vmath.Log1p(values, values)
}

func (g *bb8) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	g.LogInverseAndSlope(ability.Key{}, dst, arena.Floats(len(logU)), logU)
}

// LogInverseAndSlope uses e^x − 1 = a(1 − (1 + δ(1 − u)/(1 − δ))^(−θ))/(1 − a) and
// |ψ′| = α(1 − a)(1 − δu)/(δa), where a = (1 − δu)^θ.
func (g *bb8) LogInverseAndSlope(key ability.Key, logX, logSlope, logU []float64) {
	if g.delta == 1 {
		g.base.LogInverseAndSlope(key, logX, logSlope, logU)
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	theta, logA := g.base.alpha.theta, arena.Floats(len(logU))
	vmath.Expm1(logX, logU)
	vmath.Affine(logX, logX, -g.delta/(1-g.delta), 0)
	vmath.Log1p(logX, logX)
	vmath.Affine(logX, logX, -theta, 0)
	vmath.Affine(logSlope, logU, 1, g.logDelta)
	vmath.Log1mExp(logSlope, logSlope)
	vmath.Affine(logA, logSlope, -theta, 0)
	if vmath.Within(logA, safeSum, bb8MaxExponent) && vmath.Within(logX, math.Inf(-1), -bb8LeastExponent) {
		vmath.Expm1(logA, logA)
		vmath.Expm1(logX, logX)
		vmath.Div(logX, logX, logA)
		vmath.Affine(logX, logX, -1, 0)
		vmath.Log1p(logX, logX)
		vmath.Log(logX, logX)
		vmath.Log(logA, logA)
		vmath.AddScaled(logSlope, logSlope, 1, logA)
	} else { // the same, without leaving logarithms
		vmath.Affine(logA, logA, -1, 0)
		vmath.Log1mExp(logX, logX)
		vmath.AddScaled(logX, logX, 1, logA)
		vmath.Log1mExp(logA, logA)
		vmath.AddScaled(logX, logX, -1, logA)
		vmath.LogSoftplus(logX, logX)
		vmath.AddScaled(logSlope, logA, 1-theta, logSlope)
	}
	vmath.Affine(logSlope, logSlope, 1, g.base.alpha.log-g.logDelta)
}

func (g *bb8) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logZ := arena.Floats(len(logX))
	vmath.Exp(logZ, logX)
	vmath.Affine(logZ, logZ, -1, g.logEta)
	logRest := logOneMinus(arena, logZ, logX, g.logInner)
	g.base.table.logTerms(dst, first, logX, expandJoe(arena, g.base.alpha, logZ, logRest, logX, -g.logDelta))
}

func (g *bb8) MaxDim() int { return Unlimited }

func (g *bb8) Tails() (lower, upper float64) {
	if g.delta < 1 {
		return 0, 0
	}
	return g.base.Tails()
}
