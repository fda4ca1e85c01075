package formula

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/model/williamson"
)

const (
	// signTolerance is the relative size below which a negative term passes for a
	// rounded 0. It leaves six digits for the formula's own rounding.
	signTolerance = 1e-10
	// leastSignedTerm is near underflow, where a term's sign means nothing.
	leastSignedTerm = 1e-290
	// A negative term is real if it recurs to within trialAgreement in each of
	// signTrials recomputations, which rounding error is very unlikely to do.
	signTrials, trialAgreement = 8, 0.1
	// trialShift moves x, and trialStretch the step, from trial to trial. Any
	// values serve that change the terms little and are not round in binary.
	trialShift, trialStretch = 1.1e-5, 7.3
)

// Monotonicity has the fields of generator.Monotonicity.
type Monotonicity struct {
	MaxDim int
	Order  int
	X      float64
	Jump   bool
}

func (m Monotonicity) fault() string {
	if m.Jump {
		return fmt.Sprintf("its derivative of order %d jumps at x = %.6g", m.Order, m.X)
	}
	return fmt.Sprintf("its derivative of order %d has the wrong sign at x = %.6g", m.Order, m.X)
}

// CheckMonotone finds the largest d ≤ upTo for which ψ is d-monotone, for upTo ≥ 2.
func CheckMonotone(psi Func, upTo int) (Monotonicity, error) {
	s, err := analyse(psi, upTo)
	if err != nil {
		return Monotonicity{}, err
	}
	return s.Monotonicity, nil
}

// An analysis studies a user's ψ. Its MaxDim falls with each fault found, and
// from then on higher orders are left out.
type analysis struct {
	shape
	Monotonicity
	evaluations int
}

func analyse(psi Func, d int) (*analysis, error) {
	s := &analysis{shape: shape{psi: psi}, Monotonicity: Monotonicity{MaxDim: d}}
	points, err := s.spanSupport()
	if err != nil {
		return nil, fmt.Errorf("ψ is no generator: %w", err)
	}
	for _, n := range points {
		s.checkSigns(n)
	}
	// Kinks and atoms are kept in order, and those so far are at the end.
	endKinks, endAtoms := s.kinks, s.atoms
	s.kinks, s.atoms = nil, nil
	s.addLevel(points[0])
	for i, n := range points[1:] {
		if err := s.scan(points[i], n); err != nil {
			return nil, err
		}
	}
	s.kinks, s.atoms = append(s.kinks, endKinks...), append(s.atoms, endAtoms...)
	return s, nil
}

func (s *analysis) point(x float64) gridPoint {
	s.evaluations++
	n := gridPoint{x, make([]float64, s.MaxDim+slopeOrders+1)}
	s.psi.expand(n.t, x, x)
	return n
}

func (s *analysis) limit(m Monotonicity) {
	if m.MaxDim < s.MaxDim {
		s.Monotonicity = m
	}
}

func (s *analysis) checkSigns(n gridPoint) {
	for k := 2; k <= s.MaxDim; k++ {
		// At the end of a parameter's range t_k is 0, but for the rounding of the
		// parameter. The two terms before it tell what is small.
		small := signTolerance * math.Abs(n.t[k-1]*(n.t[k-1]/n.t[k-2]))
		if n.t[k] < -max(small, leastSignedTerm) && s.reproduces(n, k) {
			s.limit(Monotonicity{MaxDim: k - 1, Order: k, X: n.x})
		}
	}
}

// reproduces reports whether t_k stays about the same under changes of x and
// of the step that alter every rounding error.
func (s *analysis) reproduces(n gridPoint, k int) bool {
	c := make([]float64, k+1)
	for trial := 1.0; trial <= signTrials; trial++ {
		x, stretch := n.x*(1-trialShift*trial), 1+trial/(trialStretch*float64(k))
		s.psi.expand(c, x, x*stretch)
		if ratio := c[k] / math.Pow(stretch, float64(k)) / n.t[k]; !(math.Abs(ratio-1) < trialAgreement) {
			return false
		}
	}
	return true
}

// addJump records that t_k falls by drop at x, for k ≥ 1.
func (s *analysis) addJump(k int, drop, x float64) {
	largest := k + 1
	if drop < 0 {
		largest = k
	}
	s.limit(Monotonicity{MaxDim: largest, Order: k, X: x, Jump: true})
	if k == s.MaxDim-1 {
		s.atoms = append(s.atoms, williamson.Atom{LogRadius: math.Log(x), Mass: min(drop, 1)})
	}
}
