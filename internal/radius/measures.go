package radius

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/ability"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/rotation"
	"github.com/fitcop/fitcop/internal/vmath"
)

// Rho returns Spearman's ρ of any two coordinates, 12∬C − 3, integrating over
// v < u, where C is smoother at strong dependence.
func Rho(g generator.Generator) float64 {
	if closed, ok := g.(ability.KnownRho); ok {
		return closed.Rho()
	}
	kinks, tol := Kinks(g), 1e-12
	if len(kinks) > 16 { // many small kinks cannot all be resolved, and matter little
		kinks, tol = nil, 1e-7
	}
	cutsBelow := func(u, logX float64) []float64 {
		cuts := []float64{0, u / 100, u / 2, u - u/100, u - u/1e4, u, min(u, 1-u)} // C bends at v = u and at v = 1 − u
		for _, kink := range kinks {
			if kink > logX {
				cuts = append(cuts, min(u, math.Exp(One(g.LogPsi, kink+numeric.Log1mExp(logX-kink)))))
			}
		}
		slices.Sort(cuts)
		return cuts
	}
	strips := func(dst, us []float64) {
		for i, u := range us {
			logX := One(g.LogInverse, math.Log(u))
			dst[i] = numeric.Integrate(func(c, v []float64) {
				vmath.Log(v, v)
				g.LogInverse(c, v)
				vmath.Fill(v, logX)
				vmath.LogAddExp(v, v, c)
				g.LogPsi(c, v)
				vmath.Exp(c, c)
			}, cutsBelow(u, logX), tol, 0)
		}
	}
	return 24*numeric.Integrate(strips, cutsBelow(1, math.Inf(-1)), 10*tol, 0) - 3
}

// Tails returns the coefficients of lower and upper tail dependence,
//
//	lim ψ(2x)/ψ(x) as x → ∞,  and  2 − lim (1 − ψ(2x))/(1 − ψ(x)) as x → 0.
//
// Unless g has a method Tails, they are read off where ψ or 1 − ψ is tiny.
func Tails(g generator.Generator) (lower, upper float64) {
	if closed, ok := g.(ability.KnownTails); ok {
		return closed.Tails()
	}
	if far := One(g.LogInverse, -600); !math.IsInf(far, 0) {
		lower = math.Exp(One(g.LogPsi, far+math.Ln2) - One(g.LogPsi, far))
	}
	// By l'Hôpital's rule the second limit is that of t_1(2x)/t_1(x), which
	// needs no digits of 1 − ψ.
	logSlope := func(logX float64) float64 {
		return One(func(dst, x []float64) { LogDerivative(g, dst, x, 1) }, logX)
	}
	near := One(g.LogInverse, -1e-12)
	if upper = -2 * math.Expm1(logSlope(near+math.Ln2)-logSlope(near)); !(upper > 1e-9) {
		upper = 0
	}
	return lower, min(upper, 1)
}

// RotatedTails returns the coefficients of tail dependence after the rotation.
func RotatedTails(g generator.Generator, r rotation.Rotation) (lower, upper float64) {
	if r.Reverses() {
		cross := crossTail(g)
		return cross, cross
	}
	if lower, upper = Tails(g); r.Flips(0) {
		return upper, lower
	}
	return lower, upper
}

// crossTail returns lim P(U_1 ≤ t, U_2 > 1 − t)/t as t → 0. It is the ratio of
// ψ's slopes at its two ends, so it is 0 unless d = 2 and R ends in an atom.
func crossTail(g generator.Generator) float64 {
	mass := ZeroSetMass(g)
	if g.Dim() > 2 || mass == 0 {
		return 0
	}
	const logZero = -1e6
	logSlopeAtZero := One(func(dst, x []float64) { LogDerivative(g, dst, x, 1) }, logZero)
	return min(1, mass*math.Exp(-LogEnd(g)-logSlopeAtZero))
}
