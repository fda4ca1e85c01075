package generator

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	// The power series falls as (θ/2π)^2k, so up to debyeSeriesLimit each of its
	// debyeTerms terms adds a digit.
	debyeSeriesLimit, debyeTerms = 2, 20
	// debyeMaxExponent ends the series in e^(−kθ) at a term far below rounding.
	debyeMaxExponent = 45
)

// evenBernoulli[k] is B_2k/(2k)!, a coefficient of t/(e^t − 1), from k = 1 on.
var evenBernoulli = func() (b [debyeTerms]float64) {
	for k := 1; k < len(b); k++ {
		b[k] = -2 * mathext.Zeta(float64(2*k), 1) * math.Pow(-4*math.Pi*math.Pi, -float64(k))
	}
	return b
}()

// frankConcordance returns Frank's τ = 1 − 4(1 − D_1)/θ and
// ρ = 1 − 12(D_1 − D_2)/θ, where D_k(θ) are Debye's functions, for any θ. Both
// are odd in θ.
func frankConcordance(theta float64) (tau, rho float64) {
	x := math.Abs(theta)
	if x <= debyeSeriesLimit { // the closed forms cancel here, and their series converge fast
		power := theta
		for k := 1; k < len(evenBernoulli); k++ {
			order := float64(2 * k)
			tau += 4 * evenBernoulli[k] * power / (order + 1)
			rho += evenBernoulli[k] * power * (24/(order+2) - 12/(order+1))
			power *= x * x
		}
		return tau, rho
	}
	// The integrals of t/(e^t − 1) and t²/(e^t − 1) up to x, from their limits.
	const apery = 1.2020569031595943 // ζ(3)
	first, second := math.Pi*math.Pi/6, 2*apery
	for k := 1.0; k*x < debyeMaxExponent; k++ {
		decay := math.Exp(-k*x) / k
		first -= decay * (x + 1/k)
		second -= decay * (x*x + 2*x/k + 2/(k*k))
	}
	return math.Copysign(1-4/x+4*first/(x*x), theta), math.Copysign(1-12*first/(x*x)+24*second/(x*x*x), theta)
}
