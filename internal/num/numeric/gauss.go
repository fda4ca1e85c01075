package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A Rule approximates an integral or an expectation by Σ Weights[i]·f(Nodes[i]).
type Rule struct{ Nodes, Weights []float64 }

// GaussLegendre returns the rule on [0, 1] with n ascending nodes, which is exact up
// to degree 2n − 1.
func GaussLegendre(n int) Rule {
	r := Rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.Nodes, r.Weights, 0, 1)
	slices.Sort(r.Nodes) // the weights are symmetric
	return r
}

// LogWeights returns the logarithms of the weights.
func (r Rule) LogWeights() []float64 {
	return lists.Map(r.Weights, math.Log)
}

// Lagrange returns the weights of the values at the nodes in their polynomial at x.
func (r Rule) Lagrange(x float64) []float64 {
	weights := make([]float64, len(r.Nodes))
	for i, own := range r.Nodes {
		weights[i] = 1
		for k, other := range r.Nodes {
			if k != i {
				weights[i] *= (x - other) / (own - other)
			}
		}
	}
	return weights
}

const (
	// gaussOrder is exact to degree 23, so a smooth integrand needs few panels.
	gaussOrder = 12
	// maxHalvings allows for dozens of singularities that no cut announced, as each
	// takes about 50.
	maxHalvings = 2000
)

var panelRule = GaussLegendre(gaussOrder)

// An Integrand sets dst[i] to its value at x[i]. It may overwrite x.
type Integrand func(dst, x []float64)

// An Integral is a value with an estimate of its absolute error.
type Integral struct {
	Value, Error float64
	// Converged is false if the error is above the tolerance at the limit on
	// panels, or if the integrand was not finite.
	Converged bool
}

// Integrate returns the integral of f from the first to the last of the
// ascending, finite cuts, to within absTol + relTol·|integral| if it converges.
// Cuts belong wherever f has a kink or a feature too narrow to be found.
// A panel's error is what the Gauss rule gives on its two halves, less that on the whole.
func Integrate(f Integrand, cuts []float64, absTol, relTol float64) Integral {
	var store [2 * gaussOrder]float64
	x, y := store[:gaussOrder:gaussOrder], store[gaussOrder:]
	gauss := func(a, b float64) (sum float64) {
		for i, node := range panelRule.Nodes {
			x[i] = a + (b-a)*node
		}
		f(y, x)
		for i, weight := range panelRule.Weights {
			sum += weight * y[i]
		}
		return sum * (b - a)
	}
	halve := func(a, b, whole float64) panel {
		left, right := gauss(a, (a+b)/2), gauss((a+b)/2, b)
		return panel{a: a, b: b, value: left + right, err: math.Abs(left + right - whole), halves: [2]float64{left, right}}
	}
	allowed := func(value float64) float64 { return absTol + relTol*math.Abs(value) }
	value, err := Quadrature{Cuts: cuts, Allowed: allowed, MaxSplits: maxHalvings}.refine(
		func(p panel) panel { return halve(p.a, p.b, gauss(p.a, p.b)) },
		func(p panel) (left, right panel) {
			return halve(p.a, (p.a+p.b)/2, p.halves[0]), halve((p.a+p.b)/2, p.b, p.halves[1])
		})
	return Integral{Value: value, Error: err, Converged: err <= allowed(value) && Finite(value)}
}
