// Package special holds the incomplete gamma and beta functions and the normal
// law's tails, as logarithms with a small relative error in both tails.
//
// gonum's versions return one tail and not its logarithm, and the beta function
// takes x but not 1 − x. A heavy tail needs all of those.
package special

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// settled is the relative change at which a series or a continued fraction
	// stops: two units in the last place.
	settled = 4.5e-16
	// maxTerms bounds a continued fraction. Shapes of 10⁸ need some thousands.
	maxTerms = 1 << 17
)

// Gamma is the gamma law of scale 1.
type Gamma struct{ a, logA, logPeak float64 }

// NewGamma returns the law of shape a > 0.
func NewGamma(a float64) Gamma { return Gamma{a, math.Log(a), numeric.LogGammaPeak(a)} }

// LogKernel returns log(x^a·e^(−x)/Γ(a)), the log-density of log X. It takes x
// and its logarithm, so x may have underflowed.
func (g Gamma) LogKernel(x, logX float64) float64 {
	if d := (x - g.a) / g.a; math.Abs(d) < 0.5 {
		return g.logPeak + g.a*(math.Log1p(d)-d)
	}
	return g.logPeak + g.a*(logX-g.logA) + (g.a - x)
}

// LogTails returns log P(a, x) and log Q(a, x), for finite log x.
func (g Gamma) LogTails(x, logX float64) (lower, upper float64) {
	const smallX = 1.5 // the limit of numeric.UpperGammaPair
	switch {
	case math.IsInf(x, 1):
		return 0, math.Inf(-1)
	case x > max(g.a+1, smallX):
		upper = g.LogKernel(x, logX) - math.Log(g.fraction(x))
		return numeric.Log1mExp(upper), upper
	}
	lower = g.LogKernel(x, logX) + math.Log(numeric.LowerGammaSeries(g.a, x))
	if g.a < smallShape && lower > -math.Ln2 {
		integral, _ := numeric.UpperGammaPair(g.a, logX)
		upper = math.Log(integral) - LogGamma(g.a)
		return numeric.Log1mExp(upper), upper
	}
	return lower, numeric.Log1mExp(lower)
}

// fraction returns x^a·e^(−x)/Γ(a, x) by Legendre's continued fraction, for x > a + 1.
func (g Gamma) fraction(x float64) float64 {
	b := x + 1 - g.a
	value, c, d := b, b, 0.0
	for m := 1.0; m < maxTerms; m++ {
		a := m * (g.a - m)
		b += 2
		c, d = b+a/c, 1/(b+a*d)
		value *= c * d
		if !(math.Abs(c*d-1) > settled) {
			break
		}
	}
	return value
}

// LogGamma returns log Γ(a), for a > 0.
func LogGamma(a float64) float64 {
	value, _ := math.Lgamma(a)
	return value
}

// LogRising returns log(Γ(b + a)/Γ(b)), for a ≥ 0 and b > 0. It keeps its digits
// when a is tiny or b is huge.
func LogRising(b, a float64) float64 {
	const stirlingFrom = 16 // five terms of Stirling's series then give 16 digits
	gain := 0.0             // the product of 1 + a/b over the steps, less 1
	for ; b < stirlingFrom; b++ {
		gain += (1 + gain) * a / b
	}
	step := math.Log1p(a / b)
	sum := (b-0.5)*step + a*(math.Log(b+a)-1) - math.Log1p(gain)
	// With r = b/(b + a), each term changes by the factor r^(2k+1).
	change, square := -a/(b+a), -a/(b+a)*(1+b/(b+a))
	power := 1 / b
	for _, c := range [...]float64{1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188} {
		sum += c * power * change
		change += square * (1 + change)
		power /= b * b
	}
	return sum
}

// ScaledE1 returns e^x·E₁(x), where E₁ is the exponential integral, from log x.
func ScaledE1(logX float64) float64 {
	x := math.Exp(logX)
	switch {
	case math.IsInf(x, 1):
		return 0
	case x > 1:
		return 1 / Gamma{}.fraction(x)
	}
	_, integral := numeric.UpperGammaPair(1, logX)
	return math.Exp(x) * integral
}
