package radius

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

const (
	// rhoTolerance is for each inner integral, and gives ρ about ten digits.
	rhoTolerance = 1e-12
	// outerSlack loosens the outer integral, so that it does not chase the inner ones' errors.
	outerSlack = 10
	// Each kink adds a cut to both integrals, so the work grows as their square. Beyond
	// maxRhoKinks they are small, and are integrated over at a looser tolerance.
	maxRhoKinks, roughRhoTolerance = 16, 1e-7
	// cutRatio places cuts near the ends of a strip, where strong dependence bends C.
	cutRatio = 100
	// logFarLevel is a log ψ as far out as leaves ψ(2x) room above underflow.
	logFarLevel = -600
	// logNearLevel is a log ψ as near 0 as leaves 1 − ψ four digits.
	logNearLevel = -1e-12
	// leastUpperTail is what a smooth ψ may show at logNearLevel, with a margin.
	leastUpperTail = 1e-9
)

// Rho returns Spearman's ρ of any two coordinates, 12∬C − 3, integrating over
// v < u, where C is smoother at strong dependence. With its best estimate it
// returns an error if that may be off by more than leastAccuracy.
func Rho(g generator.Generator) (float64, error) {
	if closed, ok := g.(ability.KnownRho); ok {
		return closed.Rho(), nil
	}
	kinks, tol := Kinks(g), rhoTolerance
	if len(kinks) > maxRhoKinks {
		kinks, tol = nil, roughRhoTolerance
	}
	cutsBelow := func(u, logX float64) []float64 {
		cuts := []float64{0, u / cutRatio, u / 2, u - u/cutRatio, u - u/(cutRatio*cutRatio), u, min(u, 1-u)} // C bends at v = u and at v = 1 − u
		for _, kink := range kinks {
			if kink > logX {
				cuts = append(cuts, min(u, math.Exp(One(g.LogPsi, kink+numeric.Log1mExp(logX-kink)))))
			}
		}
		slices.Sort(cuts)
		return cuts
	}
	stripError, converged := 0.0, true // the worst of the inner integrals
	strips := func(dst, us []float64) {
		for i, u := range us {
			logX := One(g.LogInverse, math.Log(u))
			strip := numeric.Integrate(func(c, v []float64) {
				vmath.Log(v, v)
				g.LogInverse(c, v)
				vmath.Fill(v, logX)
				vmath.LogAddExp(v, v, c)
				g.LogPsi(c, v)
				vmath.Exp(c, c)
			}, cutsBelow(u, logX), tol, 0)
			dst[i], stripError, converged = strip.Value, max(stripError, strip.Error), converged && strip.Converged
		}
	}
	half := numeric.Integrate(strips, cutsBelow(1, math.Inf(-1)), outerSlack*tol, 0)
	rho := numeric.Integral{Value: 24*half.Value - 3, Error: 24 * (half.Error + stripError), Converged: converged && half.Converged}
	return rho.Value, checkIntegral("Spearman's ρ", rho, leastAccuracy)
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
	if far := One(g.LogInverse, logFarLevel); !math.IsInf(far, 0) {
		lower = math.Exp(One(g.LogPsi, far+math.Ln2) - One(g.LogPsi, far))
	}
	// By l'Hôpital's rule the second limit is that of t_1(2x)/t_1(x), which
	// needs no digits of 1 − ψ.
	near := One(g.LogInverse, logNearLevel)
	if upper = -2 * math.Expm1(logSlopeAt(g, near+math.Ln2)-logSlopeAt(g, near)); !(upper > leastUpperTail) {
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
	return min(1, mass*math.Exp(-LogEnd(g)-logSlopeAt(g, LogZero)))
}

func logSlopeAt(g generator.Generator, logX float64) float64 {
	return One(func(dst, x []float64) { LogDerivative(g, dst, x, 1) }, logX)
}
