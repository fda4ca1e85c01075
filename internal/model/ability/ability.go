// Package ability names what a generator may do beyond generator.Generator.
// Each ability is a closed form or a short cut; without it a general numerical
// method serves. A type asserts its abilities at compile time, so that a
// misspelt method cannot silently fall back to that method.
//
// A generator from any module has the abilities in this file by having the
// method. Two take a type parameter, because package generator imports this one.
package ability

// Singular is a generator, or a radial law, whose R has atoms.
type Singular[Atom any] interface {
	// Atoms returns them in ascending order. The caller must not change them.
	Atoms() []Atom
}

// Kinked is a generator that is not smooth everywhere.
type Kinked interface {
	// Kinks returns the log x at which ψ or a derivative is not smooth.
	Kinks() []float64
}

// KnownTau is a generator with a formula for Kendall's τ.
type KnownTau interface{ Tau() float64 }

// KnownRho is a generator with a formula for Spearman's ρ.
type KnownRho interface{ Rho() float64 }

// KnownTails is a generator with formulas for its tail dependence coefficients.
type KnownTails interface{ Tails() (lower, upper float64) }

// KnownMaxDim is a generator that knows the largest d for which it is d-monotone.
type KnownMaxDim interface{ MaxDim() int }

// TermsAtLevel is a generator that gives its terms at x = ψ⁻¹(w) more exactly,
// or faster, than by way of x.
type TermsAtLevel interface {
	// LogTermsAtLevel sets dst[j][i] to log t_(j+1) at ψ⁻¹(w_i), for j + 1 < d,
	// with derivatives from the left.
	LogTermsAtLevel(dst [][]float64, logW []float64)
}

// Rescaler is a generator whose copula is better computed from ψ(c·x), for some
// c > 0 (Remark 3.4).
type Rescaler[Generator any] interface{ Rescaled() Generator }
