package archfit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// A climb is given up if optimism times the gain that Newton's rule predicts falls
	// short. On an edge the likelihood is far from quadratic: Joe's rises like a
	// logarithm from θ = 1.
	optimism, edgeOptimism = 3, 30
	// It is also given up if stallFactor steps like its last would fall short, as on a
	// plateau, where a prediction is all noise. That is twice the steps that it has.
	stallFactor = 2 * polishSteps
	// summitGain is a gain in ℓ that does not show in a criterion with one decimal.
	summitGain = 0.005
	// trustRadius is the longest step of the minimiser, and so of a prediction.
	trustRadius = 1.5
	// predictionSweeps let coordinate descent follow a narrow valley of the quadratic.
	predictionSweeps = 500
)

// A climb is −ℓ as an objective that ends its own search: at the summit, or once it
// has no hope of getting below the goal.
type climb struct {
	numeric.Objective
	space *search.Space
	goal  float64
	last  float64 // the value before the last step
}

var _ numeric.Objective = (*climb)(nil)

// climbFrom returns the highest point reached. It is a summit if its value is below the goal.
func (m *member) climbFrom(start search.Optimum, negativeLogLik numeric.Objective, goal float64) search.Optimum {
	return m.Descend(&climb{resumed{negativeLogLik, start}, m.Space, goal, math.Inf(1)}, start.At, likelihoodTolerance, polishSteps)
}

// A resumed objective knows its value at the start.
type resumed struct {
	numeric.Objective
	start search.Optimum
}

func (r resumed) Value(t []float64) float64 {
	if slices.Equal(t, r.start.At) {
		return r.start.Value
	}
	return r.Objective.Value(t)
}

// Expand ends the search by a gradient that is not a number.
func (c *climb) Expand(t []float64, f float64, grad, hess []float64) {
	stalled := f-stallFactor*(c.last-f) > c.goal
	if c.last = f; stalled {
		grad[0] = math.NaN()
		return
	}
	c.Objective.Expand(t, f, grad, hess)
	gain, factor := c.predict(t, grad, hess), float64(optimism)
	if slices.Contains(c.space.Edges(t), search.Boundary) {
		factor = edgeOptimism
	}
	if gain < summitGain || f-factor*gain > c.goal {
		grad[0] = math.NaN()
	}
}

// predict returns how far the quadratic falls within the space and the trust radius.
func (c *climb) predict(t, grad, hess []float64) (gain float64) {
	p := len(t)
	step := make([]float64, p)
	for range predictionSweeps {
		before := gain
		for i := range step {
			slope, bend := grad[i], hess[i*p+i]
			for j := range step {
				slope += hess[i*p+j] * step[j]
			}
			down, up := c.space.Room(t, i)
			least, most := -min(down, trustRadius)-step[i], min(up, trustRadius)-step[i]
			move := most
			if bend > 0 {
				move = min(max(-slope/bend, least), most)
			} else if slope > 0 {
				move = least
			}
			step[i] += move
			gain -= move * (slope + move*bend/2)
		}
		if gain == before {
			break
		}
	}
	return gain
}

// A piloted objective is −ℓ of many rows with the curvature of a pilot of them. An
// expansion then takes one pass over all rows for each parameter, not p + 1.
type piloted struct {
	whole, pilot *search.Smooth
	space        *search.Space
	stride       float64
}

var _ numeric.Objective = piloted{}

// quickened returns the whole −ℓ, with the curvature of the largest pilot if there is one.
func (m *member) quickened(whole *search.Smooth, pilots []pilot, workers int) numeric.Objective {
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
