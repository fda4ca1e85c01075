package fitting

import (
	"math"

	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// leastSquares is the squared distance between a sample's summary and the
// model's. It expands by Gauss and Newton's rule.
type leastSquares struct {
	model    *model
	summary  summary
	target   []float64
	floor    float64
	residual []float64 // at the last point valued
	slopes   [][]float64
	shifted  []float64
}

func newLeastSquares(m *model, s summary) *leastSquares {
	p := len(m.axes)
	return &leastSquares{
		model: m, summary: s,
		target: make([]float64, s.size()), residual: make([]float64, s.size()),
		slopes: scratch.Grid[float64](p, s.size()), shifted: make([]float64, p),
	}
}

// residualAt sets dst to the model's summary at t less the target.
func (q *leastSquares) residualAt(dst, t []float64) {
	g := q.model.at(t)
	if g == nil {
		vmath.Fill(dst, math.NaN())
		return
	}
	q.summary.expect(dst, g)
	vmath.AddScaled(dst, dst, -1, q.target)
}

func (q *leastSquares) Value(t []float64) float64 {
	q.residualAt(q.residual, t)
	if value := vmath.Dot(q.residual, q.residual) + q.floor; !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}

func (q *leastSquares) Expand(t []float64, _ float64, grad, hess []float64) {
	p := len(t)
	for i, slope := range q.slopes {
		step := q.model.inward(t, i, 1e-6)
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
