package radius

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// tauTolerance is some hundred roundings of an integral of about 1/4.
	tauTolerance = 1e-13
	// Cuts approach each end of [0, 1] from firstEndCut, by a ratio that one Gauss
	// rule can span, until what is left is too narrow to matter.
	firstEndCut, endCutRatio, lastEndCut = 0.1, 30, 1e-11
)

// Kendall sets dst to K(w) = P(R ≥ ψ⁻¹(w)) (Proposition 4.5), for 0 < w < 1.
func Kendall(g generator.Generator, dst, logW []float64) {
	vmath.Exp(dst, logW)
	addTermsAtLevel(g, g.Dim(), dst, logW)
}

// addTermsAtLevel adds t_1 + … + t_(d−1) at ψ⁻¹(w) to dst, with the left
// derivative in the last term, for any d up to g's own.
func addTermsAtLevel(g generator.Generator, d int, dst, logW []float64) {
	arena := scratch.Get()
	defer arena.Release()
	terms := arena.Rows(d-1, len(logW))
	if direct, ok := g.(ability.TermsAtLevel); ok {
		direct.LogTermsAtLevel(terms, logW)
		addTerms(dst, terms)
		return
	}
	logX := arena.Floats(len(logW))
	g.LogInverse(logX, logW)
	if atoms := generator.Atoms(g); len(atoms) > 0 && d == g.Dim() {
		for i, x := range logX {
			if atom, ok := AtomAt(atoms, x); ok {
				logX[i] = atom.LogRadius
				dst[i] += atom.Mass
			}
		}
	}
	g.LogTerms(terms, 1, logX)
	addTerms(dst, terms)
}

// ZeroSetMass returns P(C(U) = 0), the mass at the end of R's support
// (Proposition 4.3).
func ZeroSetMass(g generator.Generator) float64 {
	atom, _ := AtomAt(generator.Atoms(g), LogEnd(g))
	return atom.Mass
}

// Tau returns Kendall's τ of any two coordinates: 4·E ψ(R) − 1 in two
// dimensions (Proposition 4.7), which is 1 − 4∫ t_1(ψ⁻¹(w)) dw. If that
// integral does not converge, it is the best estimate; CheckedTau tells.
func Tau(g generator.Generator) float64 {
	tau, _ := CheckedTau(g)
	return tau
}

// CheckedTau returns Tau, and with it an error if it may be off by more than
// leastAccuracy.
func CheckedTau(g generator.Generator) (float64, error) {
	if closed, ok := g.(ability.KnownTau); ok {
		return closed.Tau(), nil
	}
	gap := func(dst, w []float64) {
		vmath.Log(w, w)
		clear(dst)
		addTermsAtLevel(g, 2, dst, w)
	}
	area := numeric.Integrate(gap, LevelCuts(g), tauTolerance, 0)
	tau := numeric.Integral{Value: 1 - 4*area.Value, Error: 4 * area.Error, Converged: area.Converged}
	return tau.Value, checkIntegral("Kendall's τ", tau, leastAccuracy)
}

// LevelCuts returns cuts for an integral over 0 ≤ w ≤ 1: ever closer towards
// the ends, where strong dependence hides its features, and at ψ's kinks.
func LevelCuts(g generator.Generator) []float64 {
	cuts := []float64{0, 0.5, 1}
	for gap := firstEndCut; gap > lastEndCut; gap /= endCutRatio {
		cuts = append(cuts, gap, 1-gap)
	}
	for _, kink := range Kinks(g) {
		cuts = append(cuts, math.Exp(One(g.LogPsi, kink)))
	}
	slices.Sort(cuts)
	return cuts
}

// QuickTau is Tau by a fixed rule with nodes w and weights rootWeight², for the
// replicates of a bootstrap.
func QuickTau(g generator.Generator, logW, rootWeight []float64) float64 {
	if closed, ok := g.(ability.KnownTau); ok {
		return closed.Tau()
	}
	arena := scratch.Get()
	defer arena.Release()
	gap := arena.Floats(len(logW))
	clear(gap)
	addTermsAtLevel(g, 2, gap, logW)
	vmath.Mul(gap, gap, rootWeight)
	return 1 - 4*vmath.Dot(gap, rootWeight)
}
