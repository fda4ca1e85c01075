package archfit

import (
	"slices"

	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// climbSteps suffice from a pilot's optimum. Only a crawl towards a family's limit takes more.
	climbSteps = 25
	// negligibleGain is a gain in ℓ that does not show in a criterion with one decimal.
	negligibleGain = 0.005
)

// climb maximises ℓ from a point whose −ℓ is known. It has converged once a step is shorter than
// tol, or is predicted to gain less than leastGain. It ends unconverged once it cannot bring −ℓ
// below the goal, which may be +Inf.
func (m *member) climb(from search.Optimum, negativeLogLik numeric.Objective, tol, leastGain, goal float64) search.Optimum {
	o, newton := search.Optimum{At: slices.Clone(from.At), Value: from.Value}, m.NewMinimizer()
	if len(o.At) == 0 || !numeric.Finite(o.Value) {
		o.Converged = numeric.Finite(o.Value)
		return o
	}
	hopeless := func(gain float64) bool { return bound.Hopeless(2*o.Value, gain, 2*goal) } // the penalty is on both sides
	for step := 0; step < climbSteps && newton.Expand(negativeLogLik, o.At, o.Value); step++ {
		gain, before := newton.Predict(o.At), o.Value
		if o.Converged = gain < leastGain; o.Converged || hopeless(bound.Predicted(gain, slices.Contains(m.Edges(o.At), search.Boundary))) {
			break
		}
		if o.Value, o.Converged = newton.Step(negativeLogLik, o.At, o.Value, tol); o.Converged || hopeless(bound.Stalled(before-o.Value, climbSteps)) {
			break
		}
	}
	return o
}

// climbFrom is climb for comparing families, which needs ℓ but not the parameters' last digits.
func (m *member) climbFrom(from search.Optimum, negativeLogLik numeric.Objective, goal float64) search.Optimum {
	return m.climb(from, negativeLogLik, likelihoodTolerance, negligibleGain, goal)
}

// A piloted objective is −ℓ of many rows with the curvature of a pilot of them. An
// expansion then takes one pass over all rows for each parameter, not p + 1.
type piloted struct {
	whole, pilot *search.Smooth
	space        *search.Space
	stride       float64
}

var _ numeric.Objective = piloted{}

// withPilotCurvature returns the whole −ℓ, with the curvature of the largest pilot if there is one.
func (m *member) withPilotCurvature(whole *search.Smooth, pilots []pilot, workers int) numeric.Objective {
	if len(pilots) == 0 {
		return whole
	}
	p := pilots[len(pilots)-1]
	return piloted{whole, m.negativeLogLik(p.rows(), workers), m.Space, float64(p.stride)}
}

// forwardStep is so short that the pilot's curvature mends a forward difference, and
// long enough for the rounding of a sum over millions of rows.
const forwardStep = 1e-5

func (o piloted) Value(t []float64) float64 { return o.whole.Value(t) }

func (o piloted) Expand(t []float64, f float64, grad, hess []float64) {
	o.pilot.Expand(t, o.pilot.Value(t), grad, hess)
	vmath.Affine(hess, hess, o.stride, 0)
	for i := range t {
		shifted, step := slices.Clone(t), o.space.Inward(t, i, forwardStep)
		shifted[i] += step
		grad[i] = (o.whole.Value(shifted)-f)/step - hess[i*len(t)+i]*step/2
	}
	if !numeric.Finite(grad...) { // next to the end of a support
		o.whole.Expand(t, f, grad, hess)
	}
}
