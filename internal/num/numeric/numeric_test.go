package numeric

import (
	"math"
	"testing"
)

func TestRoot(t *testing.T) {
	for want, f := range map[float64]func(float64) float64{
		math.Sqrt2: func(x float64) float64 { return x*x - 2 },
		1:          math.Log, // −Inf at one end
		0.3:        func(x float64) float64 { return math.Copysign(1, x-0.3) },
	} {
		if got, ok := Root(f, 0, 5, 0); !ok || math.Abs(got-want) > 1e-15 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if _, ok := Root(math.Exp, 0, 1, 0); ok {
		t.Error("found a root of exp")
	}
}

// banana is Rosenbrock's function, with its minimum at (1, 1).
type banana struct{}

func (banana) Value(x []float64) float64 {
	bend := x[1] - x[0]*x[0]
	return (1-x[0])*(1-x[0]) + 100*bend*bend
}

func (banana) Expand(x []float64, _ float64, grad, hess []float64) {
	bend := x[1] - x[0]*x[0]
	copy(grad, []float64{2*(x[0]-1) - 400*x[0]*bend, 200 * bend})
	copy(hess, []float64{2 - 400*bend + 800*x[0]*x[0], -400 * x[0], -400 * x[0], 200})
}

func TestMinimizeInsideAndOnABound(t *testing.T) {
	for _, top := range []float64{3, 0.5} {
		x, want := []float64{-1.2, 1}, min(top, 1)
		_, converged := NewMinimizer([]float64{-3, -3}, []float64{top, 3}).Minimize(banana{}, x, 1e-9)
		if !converged || math.Abs(x[0]-want) > 1e-7 || math.Abs(x[1]-want*want) > 1e-7 {
			t.Errorf("x ≤ %v: ended at %v, converged %v", top, x, converged)
		}
	}
}
