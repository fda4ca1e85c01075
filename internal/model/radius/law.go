// Package radius computes with X = R·S, the ℓ1-norm symmetric vector behind an
// Archimedean copula (Theorem 3.1). It works on slices of logarithms and trusts
// its arguments; packages radial, copula and kendall check them, and are its
// public faces.
package radius

import (
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// LeastComplement is the least probability that is taken as 1 minus another:
	// the subtraction leaves it 13 digits.
	LeastComplement = 1e-3
	// MassRounding is the rounding error of a probability that is a sum of terms.
	MassRounding = 1e-14
	// LogZero stands in for log 0 in a limit: any power of x has settled there.
	LogZero = -1e6
	// cdfTolerance is relative, and about what the subtraction gives at LeastComplement.
	cdfTolerance = 1e-12
	// underflow is an error that counts as none, since floats that small lack digits.
	underflow = 1e-300
	// The density of log R may fall off within 10⁻⁶ or only over 10⁹, so cuts cover
	// all those widths, in steps that one Gauss rule can span.
	leastCutWidth, mostCutWidth, cutGrowth = 0x1p-20, 0x1p40, 4
	// inverseRounding is the relative error of a computed log ψ⁻¹, with a margin.
	inverseRounding = 1e-13
	// quantileTolerance is in log r, so it gives r to a few roundings.
	quantileTolerance = 1e-15
)

// Survival sets dst to P(R > r) = t_0(r) + … + t_(d−1)(r) (equation 3.3).
func Survival(g generator.Generator, dst, logR []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Rows(g.Dim()-1, len(logR))
	g.LogTerms(terms, 1, logR)
	g.LogPsi(dst, logR)
	vmath.Exp(dst, dst)
	addTerms(dst, terms)
}

// addTerms adds the exponentials of the rows to dst. They are probabilities of
// disjoint events, so only rounding takes the sum past 1.
func addTerms(dst []float64, logTerms [][]float64) {
	for _, row := range logTerms {
		vmath.Exp(row, row)
		vmath.AddScaled(dst, dst, 1, row)
	}
	vmath.Clamp(dst, dst, 0, 1)
}

// LogDensity sets dst to the log-density of log R, which is d·t_d(r), leaving
// out any atoms.
func LogDensity(g generator.Generator, dst, logR []float64) {
	arena := scratch.Get()
	defer arena.Release()
	g.LogTerms(arena.Wrap(dst), g.Dim(), logR)
	vmath.Affine(dst, dst, 1, math.Log(float64(g.Dim())))
}

// density returns the function that gives the exponential of LogDensity.
func density(g generator.Generator) numeric.Integrand {
	return func(dst, logR []float64) {
		LogDensity(g, dst, logR)
		vmath.Exp(dst, dst)
	}
}

// One applies a slice function to a single value.
func One(f func(dst, x []float64), x float64) float64 {
	values := []float64{0, x}
	f(values[:1], values[1:])
	return values[0]
}

// SurvivalAt returns P(R > r).
func SurvivalAt(g generator.Generator, logR float64) float64 {
	return One(func(dst, x []float64) { Survival(g, dst, x) }, logR)
}

// CDFAt returns P(R ≤ r), with a small relative error. Where 1 − P(R > r) has
// lost its digits, it integrates the density instead, which may fail.
func CDFAt(g generator.Generator, logR float64) (float64, error) {
	p := cdf(g, logR)
	if err := checkCDF(p); err != nil {
		return 0, err
	}
	return p.Value, nil
}

func checkCDF(p numeric.Integral) error {
	return checkIntegral("the CDF of R", p, leastAccuracy*p.Value+underflow)
}

func cdf(g generator.Generator, logR float64) numeric.Integral {
	if p := 1 - SurvivalAt(g, logR); p > LeastComplement || math.IsInf(logR, -1) {
		return numeric.Integral{Value: p, Converged: true}
	}
	cuts := []float64{logR}
	for width := leastCutWidth; width < mostCutWidth; width *= cutGrowth {
		cuts = append(cuts, logR-width)
	}
	cuts = append(cuts, lists.Filter(Kinks(g), func(kink float64) bool { return kink < logR })...)
	slices.Sort(cuts)
	p := numeric.Integrate(density(g), cuts, 0, cdfTolerance)
	for _, atom := range generator.Atoms(g) {
		if atom.LogRadius <= logR {
			p.Value += atom.Mass
		}
	}
	return p
}

// Kinks returns the finite log-radii at which g is known not to be smooth, in
// ascending order: its atoms, the end of its support, and what its method
// Kinks() []float64 adds.
func Kinks(g generator.Generator) []float64 {
	var kinks []float64
	if rough, ok := g.(ability.Kinked); ok {
		kinks = append(kinks, rough.Kinks()...)
	}
	for _, atom := range generator.Atoms(g) {
		kinks = append(kinks, atom.LogRadius)
	}
	if end := LogEnd(g); !math.IsInf(end, 0) {
		kinks = append(kinks, end)
	}
	slices.Sort(kinks)
	return kinks
}

// logRadiiAt returns the distinct finite log ψ⁻¹(w) and Kinks, ascending: the first knots of a table.
func logRadiiAt(g generator.Generator, logW []float64) []float64 {
	logR := make([]float64, len(logW))
	g.LogInverse(logR, logW)
	logR = slices.DeleteFunc(append(logR, Kinks(g)...), func(x float64) bool { return !numeric.Finite(x) })
	slices.Sort(logR)
	return slices.Compact(logR)
}

// LogEnd returns log ψ⁻¹(0), the upper end of the support of log R.
func LogEnd(g generator.Generator) float64 { return One(g.LogInverse, math.Inf(-1)) }

// AtomAt returns the atom at log r, allowing for the rounding of an inverse.
func AtomAt(atoms []generator.Atom, logR float64) (generator.Atom, bool) {
	slack := inverseRounding * (1 + math.Abs(logR))
	i := sort.Search(len(atoms), func(i int) bool { return atoms[i].LogRadius >= logR-slack })
	if i < len(atoms) && atoms[i].LogRadius <= logR+slack && !math.IsInf(logR, 0) {
		return atoms[i], true
	}
	return generator.Atom{}, false
}

// LogQuantileAt returns the least log r with P(R ≤ r) ≥ p, where 0 < p < 1 and
// rest is 1 − p, so that both tails keep their digits.
func LogQuantileAt(g generator.Generator, p, rest float64) (float64, error) {
	var err error
	logR := solveQuantile(g, p, rest, func(logR float64) float64 {
		if p >= 0.5 {
			return rest - SurvivalAt(g, logR)
		}
		below := cdf(g, logR)
		// A rough value does no harm as long as it is surely on one side of p.
		if err == nil && !(math.Abs(below.Value-p) > below.Error) {
			err = checkCDF(below)
		}
		return below.Value - p
	})
	if err != nil {
		return 0, err
	}
	return logR, nil
}

// solveQuantile returns the least log r at which excess, P(R ≤ r) − p, reaches 0.
func solveQuantile(g generator.Generator, p, rest float64, excess func(logR float64) float64) float64 {
	atoms, slack := generator.Atoms(g), MassRounding*min(p, rest)
	i := sort.Search(len(atoms), func(i int) bool { return excess(atoms[i].LogRadius) >= -slack })
	if i < len(atoms) && excess(atoms[i].LogRadius)-atoms[i].Mass < 0 {
		return atoms[i].LogRadius
	}
	// P(R > r) ≥ ψ(r), so the quantile is at least ψ⁻¹(1 − p).
	lo := One(g.LogInverse, numeric.LogOf(rest, p))
	hi := lo
	for step := 1.0; excess(hi) < 0 && !math.IsInf(step, 0); step *= 2 {
		lo, hi = hi, hi+step
	}
	if root, ok := numeric.Root(excess, lo, hi, quantileTolerance); ok {
		return root
	}
	return hi
}
