package radius

import (
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// logShortStep is the log(x₂/x₁) below which the midpoint rule for the hazard, which errs
// by (x₂/x₁)²/12, beats a difference of logarithms, which errs by 10⁻¹⁵·x₁/x₂.
const logShortStep = -11

// logRounding is the relative error of a computed logarithm: two roundings.
const logRounding = 4e-16

// Preferred returns the generator of g's copula that keeps the most digits.
func Preferred(g generator.Generator) generator.Generator {
	if bounded, ok := g.(ability.Rescaler[generator.Generator]); ok {
		return bounded.Rescaled()
	}
	return g
}

// A Pair is the law of one coordinate of X given another, in any dimension:
//
//	P(X₂ > x₂ | X₁ = x₁) = ψ′(x₁ + x₂)/ψ′(x₁).
//
// The chance has a small relative error, and so has its complement when x₂ is tiny.
type Pair struct {
	Generator generator.Generator
	// Kinks are the log(x₁ + x₂) at which the chance may jump or bend, ascending.
	Kinks []float64
}

// NewPair returns the Pair of a generator.
func NewPair(g generator.Generator) Pair { return Pair{g, slices.Compact(Kinks(g))} }

// Above sets dst to P(X₂ > x₂ | X₁ = x₁).
func (p Pair) Above(dst, logX1, logX2 []float64) {
	arena := scratch.Get()
	defer arena.Release()
	p.logAbove(dst, arena.Floats(len(dst)), logX1, logX2)
	vmath.Exp(dst, dst)
}

// logAbove also sets logSlope to log |ψ′(x₁)|.
func (p Pair) logAbove(dst, logSlope, logX1, logX2 []float64) {
	vmath.LogAddExp(logSlope, logX1, logX2)
	LogDerivative(p.Generator, dst, logSlope, 1)
	LogDerivative(p.Generator, logSlope, logX1, 1)
	vmath.AddScaled(dst, dst, -1, logSlope)
	vmath.Clamp(dst, dst, math.Inf(-1), 0)
	for i, logX := range logX2 {
		switch {
		case math.IsInf(logX, -1):
			dst[i] = 0
		case math.IsInf(logX, 1) || math.IsNaN(dst[i]): // NaN: x₁ has rounded to the end of the support
			dst[i] = math.Inf(-1)
		}
	}
}

// Below sets dst to P(X₂ ≤ x₂ | X₁ = x₁), and noise to the absolute error that cancellation
// may leave in it. That matters where ψ′ is all but constant from x₁ to x₁ + x₂.
func (p Pair) Below(dst, noise, logX1, logX2 []float64) {
	p.logAbove(dst, noise, logX1, logX2)
	arena := scratch.Get()
	defer arena.Release()
	middle := arena.Floats(len(dst))[:0]
	for i := range dst {
		noise[i] = logRounding * (1 + math.Abs(noise[i]) + math.Abs(logX1[i]))
		if !numeric.Finite(noise[i], dst[i], logX2[i]) {
			noise[i] = 0
		}
		if p.isShort(logX1[i], logX2[i]) {
			middle = append(middle, logX1[i]+math.Exp(logX2[i]-logX1[i])/2)
		}
	}
	if len(middle) > 0 {
		terms, at := arena.Rows(2, len(middle)), 0
		p.Generator.LogTerms(terms, 1, middle)
		for i := range dst {
			if !p.isShort(logX1[i], logX2[i]) {
				continue
			}
			// The hazard −ψ″/ψ′ is 2·t₂/(x·t₁).
			if hazard := 2 * math.Exp(terms[1][at]-terms[0][at]+logX2[i]-middle[at]); numeric.Finite(hazard) {
				dst[i], noise[i] = -hazard, 0
			}
			at++
		}
	}
	vmath.Expm1(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
}

// isShort reports whether x₂ is tiny beside both x₁ and the way from there to the next kink.
func (p Pair) isShort(logX1, logX2 float64) bool {
	step := logX2 - logX1
	if !(step < logShortStep) || math.IsInf(step, -1) {
		return false
	}
	next := sort.SearchFloat64s(p.Kinks, logX1)
	return next == len(p.Kinks) || math.Exp(step-logShortStep) < p.Kinks[next]-logX1
}
