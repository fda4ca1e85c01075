package search

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// LeastSquares is the squared distance between a curve and a target, plus a
// constant. It expands by Gauss and Newton's rule, and belongs to one goroutine.
type LeastSquares struct {
	Target   []float64
	Constant float64

	space    *Space
	curve    func(dst, t []float64) bool
	residual []float64 // at the last point valued
	slopes   [][]float64
	shifted  []float64
}

var _ numeric.Objective = (*LeastSquares)(nil)

// NewLeastSquares returns the objective of a curve with the given number of values.
// curve sets them, or reports false where t is infeasible.
func (s *Space) NewLeastSquares(size int, curve func(dst, t []float64) bool) *LeastSquares {
	return &LeastSquares{
		Target: make([]float64, size), space: s, curve: curve, residual: make([]float64, size),
		slopes: scratch.Grid[float64](s.Len(), size), shifted: make([]float64, s.Len()),
	}
}

func (q *LeastSquares) residualAt(dst, t []float64) {
	if q.curve(dst, t) {
		vmath.AddScaled(dst, dst, -1, q.Target)
	} else {
		vmath.Fill(dst, math.NaN())
	}
}

// Value returns the objective at t.
func (q *LeastSquares) Value(t []float64) float64 {
	q.residualAt(q.residual, t)
	if value := vmath.Dot(q.residual, q.residual) + q.Constant; !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}

// slopeStep is about the square root of the curves' rounding error, which suits a
// forward difference.
const slopeStep = 1e-6

// Expand fills the gradient and the Hessian at t, which was the last point valued.
func (q *LeastSquares) Expand(t []float64, _ float64, grad, hess []float64) {
	p := len(t)
	for i, slope := range q.slopes {
		step := q.space.Inward(t, i, slopeStep)
		copy(q.shifted, t)
		q.shifted[i] += step
		q.residualAt(slope, q.shifted)
		vmath.AddScaled(slope, slope, -1, q.residual)
		vmath.Affine(slope, slope, 1/step, 0)
		grad[i] = 2 * vmath.Dot(slope, q.residual)
		for j := range i + 1 {
			hess[i*p+j] = 2 * vmath.Dot(slope, q.slopes[j])
			hess[j*p+i] = hess[i*p+j]
		}
	}
}
