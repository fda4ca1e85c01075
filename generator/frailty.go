package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// The laws that frailties are made of. All are drawn as logarithms, since they
// overflow or underflow at strong dependence.

// drawLogBeta draws Beta(a, b), a, b > 0.
func drawLogBeta(dst []float64, a, b float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	other := arena.Floats(len(dst))
	rng.LogGammas(dst, a)
	rng.LogGammas(other, b)
	vmath.AddScaled(dst, other, -1, dst)
	vmath.Softplus(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
}

// drawLogGeometric replaces each log p by the logarithm of the number of
// trials up to the first success, 1 + ⌊E / −log(1 − p)⌋ with E exponential.
func drawLogGeometric(logP []float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	// Below this, rounding to a whole number changes nothing, so the count
	// just scales with 1/p.
	const smallest = -600
	trials, excess := arena.Floats(len(logP)), arena.Floats(len(logP))
	vmath.Affine(excess, logP, -1, smallest)
	vmath.Clamp(excess, excess, 0, math.Inf(1))
	vmath.Clamp(logP, logP, smallest, 0)
	vmath.Log1mExp(logP, logP)
	rng.Uniforms(trials)
	vmath.Log(trials, trials)
	vmath.Div(trials, trials, logP)
	vmath.Floor(trials, trials)
	vmath.Affine(trials, trials, 1, 1)
	vmath.Log(logP, trials)
	vmath.AddScaled(logP, logP, 1, excess)
}
