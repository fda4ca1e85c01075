package search

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Whitened function is a negative log-likelihood whose derivatives come from
// central differences along the principal axes of its last Hessian, each over a
// small part of a standard error. So one rule serves directions whose curvatures
// differ by 10¹². It belongs to one goroutine.
type Whitened struct {
	value func(t []float64) float64
	axes  []Principal
	point []float64
}

var _ numeric.Objective = (*Whitened)(nil)

// A Principal axis is a unit eigenvector of a Hessian, with its eigenvalue.
type Principal struct {
	Direction []float64
	Curvature float64
}

const (
	// errorStep is a difference's step in standard errors. The function then changes
	// by 5·10⁻⁵, far above its rounding, and the cubic term is negligible.
	errorStep = 0.01
	// longestStep bounds the step along a flat valley, which may bend.
	longestStep = 2e-3
	// firstCurvature is assumed until a Hessian is known.
	firstCurvature = 1e4
	// A step that meets an infeasible point is cut by retreat, at most retreats times.
	retreat, retreats = 8, 6
)

// NewWhitened returns the objective of a function of size variables, which is +Inf
// where they are infeasible.
func NewWhitened(size int, value func(t []float64) float64) *Whitened {
	w := &Whitened{value: value, axes: make([]Principal, size), point: make([]float64, size)}
	for k := range w.axes {
		w.axes[k] = Principal{make([]float64, size), firstCurvature}
		w.axes[k].Direction[k] = 1
	}
	return w
}

// Value returns the function at t.
func (w *Whitened) Value(t []float64) float64 { return w.value(t) }

// Expand fills the gradient and the Hessian at t, where the value is f. They are not
// finite if t is on the edge of the feasible set.
func (w *Whitened) Expand(t []float64, f float64, grad, hess []float64) {
	for try, share := 0, 1.0; try <= retreats; try, share = try+1, share/retreat {
		if w.differences(t, f, share, grad, hess); numeric.Finite(hess...) {
			if axes := Principals(hess, make([]bool, len(t))); axes != nil {
				w.axes = axes
			}
			return
		}
	}
}

func (w *Whitened) differences(t []float64, f, share float64, grad, hess []float64) {
	p := len(t)
	steps, bends := make([]float64, p), make([]float64, p)
	// along returns the change of the function over steps along two axes.
	along := func(k int, a float64, l int, b float64) float64 {
		for i := range t {
			w.point[i] = t[i] + (a*w.axes[k].Direction[i] + b*w.axes[l].Direction[i])
		}
		return w.value(w.point) - f
	}
	clear(grad)
	clear(hess)
	for k, axis := range w.axes {
		h := share * min(longestStep, errorStep/math.Sqrt(math.Abs(axis.Curvature)))
		up, down := along(k, h, k, 0), along(k, -h, k, 0)
		steps[k], bends[k] = h, up+down
		for i, v := range axis.Direction {
			grad[i] += v * (up - down) / (2 * h)
		}
		for l := range k + 1 {
			half := bends[k] / (2 * h * h)
			if l < k {
				half = (along(k, h, l, steps[l]) + along(k, -h, l, -steps[l]) - bends[k] - bends[l]) / (2 * h * steps[l])
			}
			other := w.axes[l].Direction
			for i := range p {
				for j := range p {
					hess[i*p+j] += half * (axis.Direction[i]*other[j] + other[i]*axis.Direction[j])
				}
			}
		}
	}
}

// Principals returns the principal axes of a row-major Hessian, flattest first, with
// the pinned variables held still. The largest element of each direction is positive.
// It returns nil if there are none, or if the Hessian is not finite.
func Principals(hess []float64, pinned []bool) []Principal {
	free := lists.Filter(lists.Indices[int](len(pinned)), func(i int) bool { return !pinned[i] })
	if len(free) == 0 || !numeric.Finite(hess...) {
		return nil
	}
	part := mat.NewSymDense(len(free), nil)
	for a, i := range free {
		for b, j := range free {
			part.SetSym(a, b, hess[i*len(pinned)+j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(part, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	axes := make([]Principal, len(free))
	for k, curvature := range eigen.Values(nil) {
		lead := 0.0
		for a := range free {
			if v := vectors.At(a, k); math.Abs(v) > math.Abs(lead) {
				lead = v
			}
		}
		axes[k] = Principal{make([]float64, len(pinned)), curvature}
		for a, i := range free {
			axes[k].Direction[i] = vectors.At(a, k) * math.Copysign(1, lead)
		}
	}
	return axes
}
