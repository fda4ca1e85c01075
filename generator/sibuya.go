package generator

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// From sibuyaTabled on, three terms of Stirling's series give a threshold to rounding.
	sibuyaTabled = 32
	// Above e^logWhole, rounding to a whole number changes nothing.
	logWhole = 37
)

// drawLogSibuya draws Sibuya(α), 0 < α ≤ 1.
func drawLogSibuya(dst []float64, alpha exponent, rng *random.Stream) {
	switch {
	case alpha.rest == 0:
		clear(dst)
	case rng.Published(): // a geometric count whose chance of success is Beta(α, 1 − α)
		drawLogBeta(dst, alpha.value, alpha.rest, rng)
		drawLogGeometric(dst, rng)
	case len(dst) > 0:
		rng.Uniforms(dst)
		invertSibuya(dst, alpha)
	}
}

// invertSibuya replaces each u by log n, for the least n with P(N > n) < u. That chance is
// W(n)^(−α)/Γ(1 − α), where W(n)^α = Γ(n + 1)/Γ(n + 1 − α), and W(n) lies between n and
// n + 1. So with w = (u·Γ(1 − α))^(−1/α), n is ⌊w⌋, or one more if w passes W(⌊w⌋).
func invertSibuya(u []float64, alpha exponent) {
	arena := scratch.Get()
	defer arena.Release()
	work := arena.Rows(4, len(u))
	w, whole, lead, place := work[0], work[1], work[2], work[3]
	logGamma, _ := math.Lgamma(alpha.rest)
	vmath.Log(u, u)
	vmath.Affine(u, u, -alpha.theta, -alpha.theta*logGamma)
	vmath.Clamp(w, u, math.Inf(-1), logWhole)
	vmath.AddScaled(u, u, -1, w)
	vmath.Exp(w, w)
	vmath.Floor(whole, w)

	// lead is W(n) − n: a series, and what the table adds to its value at sibuyaTabled.
	vmath.Clamp(lead, whole, sibuyaTabled, math.Inf(1))
	sibuyaSeries(arena, lead, alpha)
	vmath.Clamp(place, whole, 0, sibuyaTabled)
	table := sibuyaTable(arena, alpha, logGamma)
	for i, n := range place {
		lead[i] += table[int(n)]
	}

	vmath.AddScaled(w, w, -1, whole)
	vmath.AddScaled(w, w, -1, lead)
	vmath.Affine(w, w, stepSlope, 0)
	vmath.Clamp(w, w, 0, 1)
	vmath.AddScaled(whole, whole, 1, w)
	vmath.Log(whole, whole)
	vmath.AddScaled(u, u, 1, whole)
}

// sibuyaSeries replaces each large n by W(n) − n. With v = n + (1 − α)/2, log(W/v) is a
// series in 1/v², whose coefficients come from Bernoulli's polynomials at (1 + α)/2.
func sibuyaSeries(arena *scratch.Arena, n []float64, alpha exponent) {
	s := alpha.value * alpha.value / 4
	g1, g2, g3 := (1.0/4-s)/6, -(7.0/48-s*(5.0/6-s))/20, (31.0/192-s*(49.0/48-s*(7.0/4-s)))/42
	square := arena.Floats(len(n))
	vmath.Fill(square, 1)
	vmath.Affine(n, n, 1, alpha.rest/2)
	vmath.Div(n, square, n)
	vmath.Mul(square, n, n)
	vmath.Mul(n, n, powerSeries(arena, []float64{g1, g2 + g1*g1/2, g3 + g1*g2 + g1*g1*g1/6}, square))
	vmath.Affine(n, n, 1, alpha.rest/2)
}

// sibuyaTable returns W(n) − n less its value at sibuyaTabled, up to there.
func sibuyaTable(arena *scratch.Arena, alpha exponent, logGamma float64) []float64 {
	table := arena.Floats(sibuyaTabled + 1)
	table[0] = 1
	for n := 1; n < len(table); n++ {
		table[n] = table[n-1] * (alpha.minus(float64(n), 1) / float64(n))
	}
	vmath.Log(table, table)
	vmath.Affine(table, table, -alpha.theta, -alpha.theta*logGamma)
	vmath.Exp(table, table)
	for n := range table {
		table[n] -= float64(n) + (table[sibuyaTabled] - sibuyaTabled)
	}
	table[0] = -1 // no count is 0, however w rounds
	return table
}
