// Package generator defines Archimedean generators ψ and the catalogue of
// their families.
//
// Everything is computed from one primitive, the terms
//
//	t_k(x) = (−x)^k ψ^(k)(x) / k!,
//
// which are non-negative for k ≤ d exactly when ψ generates a copula in d
// dimensions (McNeil and Nešlehová 2009, Theorem 2.2). Arguments and results
// are logarithms, because ψ⁻¹(u) leaves the range of float64 at strong
// dependence, and because log u keeps the digits of both u and 1 − u.
package generator

import "github.com/fitcop/fitcop/internal/model/ability"

// A Generator is a d-monotone function ψ from [0, ∞) onto (0, 1] or [0, 1],
// with ψ(0) = 1, made for one dimension d.
//
// Its methods are safe for concurrent use, accept infinite logarithms, and
// leave their input alone. A destination is as long as the input and does not
// overlap it.
//
// It may also have any of these methods. Atoms is needed if R has atoms; the
// others replace a slower or less exact numerical method.
//
//	Atoms() []Atom                 // the atoms of R, ascending
//	Kinks() []float64              // the log x at which ψ is not smooth
//	Tau() float64                  // Kendall's τ
//	Rho() float64                  // Spearman's ρ
//	Tails() (lower, upper float64) // the coefficients of tail dependence
//	MaxDim() int                   // the largest d for which ψ is d-monotone
//	Rescaled() Generator           // ψ(c·x), if that is better to compute with
//	LogTermsAtLevel(dst [][]float64, logW []float64) // log t_1, log t_2, … at ψ⁻¹(w)
type Generator interface {
	// Dim returns d.
	Dim() int
	// LogPsi sets dst[i] to log ψ(x_i).
	LogPsi(dst, logX []float64)
	// LogInverse sets dst[i] to log ψ⁻¹(u_i), for 0 ≤ u_i ≤ 1.
	LogInverse(dst, logU []float64)
	// LogTerms sets dst[j][i] to log t_k(x_i), where k = first + j runs
	// between 1 and d. Derivatives are taken from the right.
	LogTerms(dst [][]float64, first int, logX []float64)
}

// An Atom is a value that the radial part R takes with positive probability.
type Atom struct {
	LogRadius float64
	Mass      float64
}

// Atoms returns the atoms of g's radial law in ascending order. The copula has
// a density if there are none (Proposition 4.1). A Generator declares its
// atoms with a method Atoms() []Atom. The caller must not change them.
func Atoms(g Generator) []Atom {
	if singular, ok := g.(ability.Singular[Atom]); ok {
		return singular.Atoms()
	}
	return nil
}

// Unlimited is the largest dimension of a completely monotone generator.
const Unlimited = int(^uint(0) >> 1)

// MaxDim returns the largest dimension in which g is known to generate a
// copula: what its method MaxDim() int says, or else g.Dim(). It is 0 for nil.
func MaxDim(g Generator) int {
	if known, ok := g.(ability.KnownMaxDim); ok {
		return known.MaxDim()
	}
	if g == nil {
		return 0
	}
	return g.Dim()
}

// dimension gives a family's type its Dim method.
type dimension int

func (d dimension) Dim() int { return int(d) }

// negligible is a distance of a parameter from independence that changes no
// float64 result, and below which the family's own formulas would underflow.
const negligible = 1e-40

// logLeastNormal is a logarithm whose exponential still has all its digits.
const logLeastNormal = -700
