package generator

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A frailtyTransform is a generator that is the Laplace transform of a frailty that it can draw.
type frailtyTransform interface {
	Generator
	ability.FrailtySampler
	ability.SlopeAtLevel
}

// outerPower is ψ(x) = φ(c·x^α), 0 < α ≤ 1, for a completely monotone φ. Its
// terms are t_k(x) = Σ_j S(k, j)·t_j^φ(c·x^α), where S(k, j) is the chance that
// j Sibuya(α) jumps add up to k.
type outerPower struct {
	dimension
	inner frailtyTransform
	alpha exponent
	logC  float64
	jumps polynomials // S(k, i + 1)/α
}

func (g *outerPower) set(inner frailtyTransform, delta, logC float64) {
	g.dimension, g.inner, g.alpha, g.logC = dimension(inner.Dim()), inner, reciprocal(delta), logC
	g.jumps.fill(g.Dim(), func(k, i float64) (stay, step float64) {
		return g.alpha.minus(k, i+1), g.alpha.value * (i + 1)
	})
}

func (g *outerPower) logInner(arena *scratch.Arena, logX []float64) []float64 {
	logY := arena.Floats(len(logX))
	vmath.Affine(logY, logX, g.alpha.value, g.logC)
	return logY
}

func (g *outerPower) LogPsi(dst, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	g.inner.LogPsi(dst, g.logInner(arena, logX))
}

func (g *outerPower) LogInverse(dst, logU []float64) {
	g.inner.LogInverse(dst, logU)
	vmath.Affine(dst, dst, g.alpha.theta, -g.alpha.theta*g.logC)
}

// LogInverseAndSlope uses ψ′ = φ′(y)·αy/x, where y = c·x^α.
func (g *outerPower) LogInverseAndSlope(key ability.Key, logX, logSlope, logU []float64) {
	g.inner.LogInverseAndSlope(key, logX, logSlope, logU)
	vmath.Affine(logX, logX, 1, -g.logC)
	vmath.AddScaled(logSlope, logSlope, 1-g.alpha.theta, logX)
	vmath.Affine(logSlope, logSlope, 1, g.alpha.log+g.logC)
	vmath.Affine(logX, logX, g.alpha.theta, 0)
}

func (g *outerPower) LogTerms(dst [][]float64, first int, logX []float64) {
	arena := scratch.Get()
	defer arena.Release()
	last := first + len(dst) - 1
	inner, weighted := arena.Rows(last, len(logX)), arena.Rows(last, len(logX))
	g.inner.LogTerms(inner, 1, g.logInner(arena, logX))
	for j, row := range dst {
		k := first + j
		for i, logCoef := range rowOf(g.jumps.logCoef, k) {
			vmath.Affine(weighted[i], inner[i], 1, logCoef+g.alpha.log)
		}
		vmath.LogSumExp(row, weighted[:k])
	}
}

// DrawLogRadius uses that c·R^α is φ's radial part in a random dimension J, whose
// chances are in proportion to S(d, j)/j.
func (g *outerPower) DrawLogRadius(dst []float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	weights, logFrailty := arena.Floats(g.Dim()), arena.Floats(len(dst))
	for i, coef := range rowOf(g.jumps.coef, g.Dim()) {
		weights[i] = coef / float64(i+1)
	}
	drawLogGammaMixture(dst, weights, rng)
	g.inner.DrawLogFrailty(logFrailty, rng)
	vmath.AddScaled(dst, dst, -1, logFrailty)
	vmath.Affine(dst, dst, g.alpha.theta, -g.alpha.theta*g.logC)
}

func (g *outerPower) MaxDim() int { return Unlimited }
