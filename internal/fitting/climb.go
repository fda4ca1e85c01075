package fitting

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/search"
)

const (
	// A climb is given up if optimism times the gain that Newton's rule predicts falls
	// short. On an edge the likelihood is far from quadratic: Joe's rises like a
	// logarithm from θ = 1.
	optimism, edgeOptimism = 3, 30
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
	*search.Smooth
	space *search.Space
	goal  float64
	start search.Optimum // whose value is known
}

var _ numeric.Objective = (*climb)(nil)

// climbFrom returns the highest point reached. It is a summit if its value is below the goal.
func (m *member) climbFrom(start search.Optimum, negativeLogLik *search.Smooth, goal float64) search.Optimum {
	return m.Descend(&climb{negativeLogLik, m.Space, goal, start}, start.At, 0, polishSteps)
}

func (c *climb) Value(t []float64) float64 {
	if slices.Equal(t, c.start.At) {
		return c.start.Value
	}
	return c.Smooth.Value(t)
}

// Expand ends the search by a gradient that is not a number.
func (c *climb) Expand(t []float64, f float64, grad, hess []float64) {
	c.Smooth.Expand(t, f, grad, hess)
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
