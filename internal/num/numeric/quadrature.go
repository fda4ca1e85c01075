package numeric

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// gaussOrder is exact to degree 23, so a smooth integrand needs few panels.
	gaussOrder = 12
	// maxPanels bounds the halvings. A singularity takes about 50 to resolve, so
	// this allows for dozens that no cut announced.
	maxPanels = 2000
)

var gaussNodes, gaussWeights = func() (x, w [gaussOrder]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// An Integrand sets dst[i] to its value at x[i]. It may overwrite x.
type Integrand func(dst, x []float64)

// A panel holds the Gauss–Legendre integrals of its two halves, and their
// disagreement with the rule on the whole.
type panel struct{ a, b, left, right, discrepancy float64 }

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
func Integrate(f Integrand, cuts []float64, absTol, relTol float64) Integral {
	x, y := make([]float64, gaussOrder), make([]float64, gaussOrder)
	gauss := func(a, b float64) float64 {
		for i, node := range gaussNodes {
			x[i] = a + (b-a)*node
		}
		f(y, x)
		sum := 0.0
		for i, weight := range gaussWeights {
			sum += weight * y[i]
		}
		return sum * (b - a)
	}
	halve := func(a, b, whole float64) panel {
		left, right := gauss(a, (a+b)/2), gauss((a+b)/2, b)
		return panel{a, b, left, right, math.Abs(left + right - whole)}
	}
	var panels []panel
	for i := 1; i < len(cuts); i++ {
		if a, b := cuts[i-1], cuts[i]; a < b {
			panels = append(panels, halve(a, b, gauss(a, b)))
		}
	}
	for limit := len(panels) + maxPanels; ; {
		total, discrepancy, worst := 0.0, 0.0, 0
		for i, p := range panels {
			total += p.left + p.right
			discrepancy += p.discrepancy
			if p.discrepancy > panels[worst].discrepancy {
				worst = i
			}
		}
		if tolerance := absTol + relTol*math.Abs(total); !(discrepancy > tolerance) || len(panels) >= limit {
			return Integral{Value: total, Error: discrepancy, Converged: discrepancy <= tolerance && Finite(total)}
		}
		p := panels[worst]
		panels[worst] = halve(p.a, (p.a+p.b)/2, p.left)
		panels = append(panels, halve((p.a+p.b)/2, p.b, p.right))
	}
}
