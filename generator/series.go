package generator

import (
	"errors"

	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/formula"
	"github.com/fitcop/fitcop/series"
)

// FromSeries returns the generator ψ for dimension d, or an error unless
// CheckMonotone finds ψ to be d-monotone. It takes well under a millisecond in
// low dimension, so a Family's Build may call it.
//
// psi must be safe for concurrent use, and may branch on x.Value(). The support
// ends where psi first reaches 0, and what psi returns from there on is
// ignored, so (1 − x)³ needs no positive part. Jumps of ψ^(d−1) become Atoms.
//
// The results are as accurate as psi is in float64, typically to 10⁻¹², with
// these limits:
//
//   - Near u = 1, 1 − u has the absolute error of psi, so its relative error
//     grows to about 10⁻⁷ at 1 − u = 10⁻⁹.
//   - Cancellation in psi costs digits: use Expm1 and Log1p. In high order the
//     series arithmetic may cancel too: 1/(e^x − θ) does so from about d = 15,
//     and e^(−x)/(1 − θe^(−x)) does not. Where a term's error passes 10⁻⁴, psi
//     is refused. Each evaluation takes time of order d².
//   - psi is not used for x outside [10⁻²⁸⁰, 10²⁸⁰], for ψ under 10⁻²⁵⁰, or
//     where its rounding errors hide its slope. There ψ is continued by a power
//     of x towards 0, and by a Clayton generator towards ∞. That is exact for
//     Clayton, but an approximation for others at very strong dependence, such
//     as Gumbel above θ = 50, where the built-in families stay exact.
//   - A formula that loses ψ(0) = 1 to rounding is refused, as Frank's usual one
//     is above θ = 20. A fit stays among the parameters that Build accepts.
func FromSeries(psi func(x series.Series) series.Series, d int) (Generator, error) {
	if err := checkFormula(psi, d); err != nil {
		return nil, err
	}
	g, err := formula.New(psi, d)
	if err != nil {
		return nil, err
	}
	return &fromFormula{g, publicAtoms(g.PointMasses())}, nil
}

type fromFormula struct {
	*formula.Generator
	atomList
}

var (
	_ ability.Singular[Atom] = (*fromFormula)(nil)
	_ ability.Kinked         = (*fromFormula)(nil)
)

// Monotonicity is the verdict of CheckMonotone.
type Monotonicity struct {
	// MaxDim is the largest d, among those tried, for which ψ is d-monotone.
	// It is 1 if ψ is not convex, and so gives no copula.
	MaxDim int
	// Order and X say why dimension MaxDim + 1 fails: ψ^(Order) has the wrong
	// sign at X, or jumps there if Jump is set. All are zero if none failed.
	Order int
	X     float64
	Jump  bool
}

// CheckMonotone finds the largest dimension d ≤ upTo in which ψ generates a
// copula. By Theorem 2.2 and Proposition 2.3 that needs (−1)^k ψ^(k) ≥ 0 for
// k ≤ d, no jump in an order below d − 1, and only downward jumps of
// |ψ^(d−1)|. psi is as for FromSeries.
//
// It returns an error if ψ is no generator at all, that is, unless it falls
// continuously from ψ(0) = 1 to 0; or if rounding errors swamp its derivatives.
//
// The check is numerical evidence, not proof. It samples ψ on a grid that it
// refines until each term t_k is explained by its derivatives to 10⁻⁸, so it can
// miss a smaller jump, or a change of sign between two neighbouring points.
func CheckMonotone(psi func(x series.Series) series.Series, upTo int) (Monotonicity, error) {
	if err := checkFormula(psi, upTo); err != nil {
		return Monotonicity{}, err
	}
	verdict, err := formula.CheckMonotone(psi, upTo)
	return Monotonicity(verdict), err
}

func checkFormula(psi formula.Func, d int) error {
	if psi == nil {
		return errors.New("ψ is nil")
	}
	return checkDim(d)
}
