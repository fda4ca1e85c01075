package archfit

import (
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/num/search"
)

const (
	// fitTolerance is the last step of a fit, in coordinates.
	fitTolerance = 1e-7
	// likelihoodTolerance may be longer, as a Newton step squares the error.
	likelihoodTolerance = 1e-4
	// refitTolerance serves replicates. The error left is far below the last
	// step, and further still below their standard deviation.
	refitTolerance = 1e-3
)

// distance returns the squared distance between the member's summary and a target
// that is yet to be set.
func (m *member) distance(s summary) *search.LeastSquares {
	return m.NewLeastSquares(s.size(), func(dst, t []float64) bool {
		g := m.at(t)
		if g != nil {
			s.expect(dst, g)
		}
		return g != nil
	})
}

// distanceTo returns the squared distance to an observed summary, once corrected.
func (m *member) distanceTo(s summary, o observation, c *correction) *search.LeastSquares {
	q := m.distance(s)
	copy(q.Target, o.vector)
	c.apply(q.Target)
	q.Constant = o.floor
	return q
}

// negativeLogLik returns −ℓ of the rows.
func (m *member) negativeLogLik(rows *likelihood.Rows, workers int) *search.Smooth {
	return Member{m}.NegativeLogLik(likelihood.New(rows, workers).At)
}
