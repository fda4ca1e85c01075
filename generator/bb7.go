package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// bb7MaxLog is the log x up to which subtracting it from log(1 + x) costs at most two digits.
const bb7MaxLog = 100

var bb7Family = Family{
	Name: "bb7", Formula: "ψ(x) = 1 − (1 − (1 + x)^(−1/δ))^(1/θ)", Domain: "θ ≥ 1, δ > 0",
	Params: fixed(atLeast("theta", 1), above("delta", 0)),
	Build:  build[bb7],
}

// bb7 is Joe's ψ at s = log(1 + x)/δ, θ ≥ 1, δ > 0. With z = e^(−s) its terms
// are t_k = t_1·(x/(1 + x))^(k−1)·P_k(z/(1 − z)).
type bb7 struct {
	identity
	dimension
	base     joe // without its table
	logDelta float64
	logUnit  float64 // moved from P_k to its factor, to keep the coefficients in range
	table    polynomials
}

var (
	_ ability.SlopeAtLevel   = (*bb7)(nil)
	_ ability.KnownMaxDim    = (*bb7)(nil)
	_ ability.FrailtySampler = (*bb7)(nil)
)

func (g *bb7) Tune(_ ability.Key, params []float64, d int) {
	g.record("bb7", params)
	delta := params[1]
	unit := min(delta, 1)
	g.dimension, g.base.alpha = dimension(d), reciprocal(params[0])
	g.logDelta, g.logUnit = math.Log(delta), math.Log(unit)
	g.table.fill(d, func(k, i float64) (stay, step float64) {
		return k*unit + (i+1)*(unit/delta), g.base.alpha.minus(i, 1) * (unit / delta)
	})
}

func (g *bb7) logInner(dst, logX []float64) {
	vmath.LogSoftplus(dst, logX)
	vmath.Affine(dst, dst, 1, -g.logDelta)
}

func (g *bb7) LogPsi(dst, logX []float64) {
	g.logInner(dst, logX)
	g.base.LogPsi(dst, dst)
}

func (g *bb7) LogInverse(dst, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	g.base.LogInverse(dst, logU)
	g.fromInner(dst, arena.Floats(len(logU)))
}

// fromInner replaces log s by log x = δs + log(1 − e^(−δs)), and sets scaled to δs.
func (g *bb7) fromInner(logS, scaled []float64) {
	vmath.Affine(logS, logS, 1, g.logDelta)
	vmath.Exp(scaled, logS)
	if vmath.Within(logS, logLeastNormal, math.Inf(1)) {
		vmath.Affine(logS, scaled, -1, 0)
		vmath.Log1mExp(logS, logS)
	} else {
		vmath.InvCLogLog(logS, logS)
	}
	vmath.AddScaled(logS, logS, 1, scaled)
}

// LogInverseAndSlope uses s′(x) = e^(−δs)/δ.
func (g *bb7) LogInverseAndSlope(key ability.Key, logX, logSlope, logU []float64) {
	arena := scratch.Get()
	defer arena.Release()
	scaled := arena.Floats(len(logU))
	g.base.LogInverseAndSlope(key, logX, logSlope, logU)
	g.fromInner(logX, scaled)
	vmath.AddScaled(logSlope, logSlope, -1, scaled)
	vmath.Affine(logSlope, logSlope, 1, -g.logDelta)
}

func (g *bb7) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	logZ, logScale := arena.Floats(len(logX)), arena.Floats(len(logX))
	if vmath.Within(logX, logLeastNormal, bb7MaxLog) {
		vmath.Softplus(logZ, logX)
		vmath.AddScaled(logScale, logZ, -1, logX)
		vmath.Affine(logZ, logZ, -1/g.params[1], 0)
	} else {
		g.logInner(logZ, logX)
		independence{}.LogPsi(logZ, logZ)
		vmath.Affine(logScale, logX, -1, 0)
		vmath.Softplus(logScale, logScale)
	}
	vmath.Affine(logScale, logScale, -1, -g.logUnit)
	logRest := logOneMinus(arena, logZ, logX, g.logInner)
	g.table.logTerms(dst, first, logX, expandJoe(arena, g.base.alpha, logZ, logRest, logScale, g.logUnit-g.logDelta))
}

// DrawLogFrailty draws Gamma(N/δ), with N Sibuya(1/θ).
func (g *bb7) DrawLogFrailty(dst []float64, rng *random.Stream) bool {
	drawLogSibuya(dst, g.base.alpha, rng)
	vmath.Affine(dst, dst, 1, -g.logDelta)
	rng.LogGammasOf(dst)
	return true
}

func (g *bb7) MaxDim() int { return Unlimited }

func (g *bb7) Tails() (lower, upper float64) {
	return math.Exp2(-math.Exp(-g.logDelta)), g.base.alpha.upperTail()
}
