package generator

import (
	"errors"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/series"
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

func (m Monotonicity) fault() string {
	if m.Jump {
		return fmt.Sprintf("its derivative of order %d jumps at x = %.6g", m.Order, m.X)
	}
	return fmt.Sprintf("its derivative of order %d has the wrong sign at x = %.6g", m.Order, m.X)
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
	s, err := surveySeries(psi, upTo)
	if err != nil {
		return Monotonicity{}, err
	}
	return s.Monotonicity, nil
}

// A seriesSurvey studies a user's ψ. Its MaxDim falls with each fault found, and
// from then on higher orders are left out.
type seriesSurvey struct {
	seriesShape
	Monotonicity
	evaluations int
}

func surveySeries(psi seriesFunc, d int) (*seriesSurvey, error) {
	if psi == nil {
		return nil, errors.New("ψ is nil")
	}
	if d < 2 || d > maxDimension {
		return nil, fmt.Errorf("the dimension must be from 2 to %d, not %d", maxDimension, d)
	}
	s := &seriesSurvey{seriesShape: seriesShape{psi: psi}, Monotonicity: Monotonicity{MaxDim: d}}
	nodes, err := s.walkSupport()
	if err != nil {
		return nil, fmt.Errorf("ψ is no generator: %w", err)
	}
	for _, n := range nodes {
		s.checkSigns(n)
	}
	// Kinks and atoms are kept in order, and those so far are at the end.
	endKinks, endAtoms := s.kinks, s.atoms
	s.kinks, s.atoms = nil, nil
	s.addLevel(nodes[0])
	for i, n := range nodes[1:] {
		if err := s.scan(nodes[i], n); err != nil {
			return nil, err
		}
	}
	s.kinks, s.atoms = append(s.kinks, endKinks...), append(s.atoms, endAtoms...)
	return s, nil
}

func (s *seriesSurvey) node(x float64) seriesNode {
	s.evaluations++
	n := seriesNode{x, make([]float64, s.MaxDim+slopeOrders+1)}
	s.psi.expand(n.t, x, x)
	return n
}

func (s *seriesSurvey) limit(m Monotonicity) {
	if m.MaxDim < s.MaxDim {
		s.Monotonicity = m
	}
}

func (s *seriesSurvey) checkSigns(n seriesNode) {
	for k := 2; k <= s.MaxDim; k++ {
		// At the end of a parameter's range t_k is 0, but for the rounding of the
		// parameter. The two terms before it tell what is small.
		small := 1e-10 * math.Abs(n.t[k-1]*(n.t[k-1]/n.t[k-2]))
		if n.t[k] < -max(small, 1e-290) && s.reproduces(n, k) {
			s.limit(Monotonicity{MaxDim: k - 1, Order: k, X: n.x})
		}
	}
}

// reproduces reports whether t_k stays about the same under changes of x and
// of the step that alter every rounding error.
func (s *seriesSurvey) reproduces(n seriesNode, k int) bool {
	c := make([]float64, k+1)
	for trial := 1.0; trial <= 8; trial++ {
		x, stretch := n.x*(1-1.1e-5*trial), 1+trial/(7.3*float64(k))
		s.psi.expand(c, x, x*stretch)
		if ratio := c[k] / math.Pow(stretch, float64(k)) / n.t[k]; !(math.Abs(ratio-1) < 0.1) {
			return false
		}
	}
	return true
}

// addJump records that t_k falls by drop at x, for k ≥ 1.
func (s *seriesSurvey) addJump(k int, drop, x float64) {
	largest := k + 1
	if drop < 0 {
		largest = k
	}
	s.limit(Monotonicity{MaxDim: largest, Order: k, X: x, Jump: true})
	if k == s.MaxDim-1 {
		s.atoms = append(s.atoms, Atom{LogRadius: math.Log(x), Mass: min(drop, 1)})
	}
}
