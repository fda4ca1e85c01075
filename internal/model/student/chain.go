package student

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Chain takes the coordinates of some rows in turn. With y = x/√ν and e = L⁻¹y,
//
//	e_k/S,  S² = 1 + e_0² + … + e_(k−1)²,
//
// is independent of the k coordinates before it, and its angle has the Law of ν + k.
// Under the normal law, y = x and S = 1.
type Chain struct {
	joint     *Joint
	k         int
	residuals [][]float64 // e/S, which cannot overflow
	logScale  []float64   // log S
	mean      []float64   // of y_k/S
}

// NewChain starts n rows, in the arena's memory.
func (j *Joint) NewChain(n int, arena *scratch.Arena) *Chain {
	c := &Chain{joint: j, residuals: arena.Rows(len(j.factor), n), logScale: arena.Floats(n), mean: arena.Floats(n)}
	clear(c.logScale)
	clear(c.mean)
	return c
}

// Condition takes the next coordinate as logits, and replaces them by those of its
// conditional probabilities.
func (c *Chain) Condition(z []float64) {
	law := c.joint.given[c.k]()
	c.joint.Margin().Angles(z)
	c.standardise(z)
	c.advance(z)
	law.Logits(z)
}

// Invert undoes Condition.
func (c *Chain) Invert(z []float64) {
	law, residualSD := c.joint.given[c.k](), c.joint.factor[c.k][c.k]
	law.Angles(z)
	residual, logSD := c.residuals[c.k], math.Log(residualSD)
	copy(residual, z)
	for i, r := range residual {
		if law.Normal() {
			z[i] = c.mean[i] + residualSD*r
		} else {
			z[i] = shear(shear(r, logSD, c.mean[i]), c.logScale[i], 0)
		}
	}
	c.advance(residual)
	c.joint.Margin().Logits(z)
}

// AddLogDensity takes the next coordinate as logits, which it overwrites, and adds to
// sum the logarithm of its conditional density over its marginal one.
func (c *Chain) AddLogDensity(sum, z []float64) {
	margin, law := c.joint.Margin(), c.joint.given[c.k]()
	logSD := math.Log(c.joint.factor[c.k][c.k])
	margin.Angles(z)
	for i, w := range z {
		sum[i] -= margin.logDensity(w) + c.logScale[i] + logSD
	}
	c.standardise(z)
	for i, r := range z {
		sum[i] += law.logDensity(r)
	}
	c.advance(z)
}

// standardise replaces the angles of the next coordinate by those of e_k/S.
func (c *Chain) standardise(w []float64) {
	residualSD := c.joint.factor[c.k][c.k]
	normal, logSD := math.IsInf(c.joint.df, 1), math.Log(residualSD)
	for i := range w {
		if normal {
			w[i] = (w[i] - c.mean[i]) / residualSD
		} else {
			w[i] = shear(w[i], -c.logScale[i]-logSD, -c.mean[i]/residualSD)
		}
	}
}

// advance moves past a coordinate, given the angles of e_k/S.
func (c *Chain) advance(r []float64) {
	last := c.residuals[c.k]
	if c.k++; c.k == len(c.residuals) {
		return
	}
	copy(last, r)
	if !math.IsInf(c.joint.df, 1) {
		shrink := c.mean
		for i, angle := range last {
			last[i], shrink[i] = math.Tanh(angle), -logCosh(angle)
		}
		vmath.AddScaled(c.logScale, c.logScale, -1, shrink)
		vmath.Exp(shrink, shrink)
		for _, earlier := range c.residuals[:c.k-1] {
			vmath.Mul(earlier, earlier, shrink)
		}
	}
	clear(c.mean)
	for b, weight := range c.joint.factor[c.k][:c.k] {
		vmath.AddScaled(c.mean, c.mean, weight, c.residuals[b])
	}
}
