package archfit

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A correction undoes what completing ranks at random does to a summary.
//
// Let K(t) be the model's summary, and M(t) the mean summary of its samples once
// they have been tied, censored and completed as the data was. Near a point t₀
// both are taken as linear. A summary M(t₀) + δM·a + e then stands for
// K(t₀) + δK·a + e, which is fitted as untied data would be. It is immutable.
type correction struct {
	exact, observed      []float64   // K(t₀) and M(t₀)
	steps, observedSteps [][]float64 // δK and δM, by parameter
	gram                 []float64   // δMᵀδM, with a ridge
}

// apply corrects the summary in place. A nil correction does nothing.
func (c *correction) apply(summary []float64) {
	if c == nil {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	a, gram := arena.Floats(len(c.steps)), arena.Floats(len(c.gram))
	vmath.AddScaled(summary, summary, -1, c.observed)
	for j := range a {
		a[j] = vmath.Dot(summary, c.observedSteps[j])
	}
	copy(gram, c.gram)
	if numeric.SolvePositive(gram, a) {
		for j := range a {
			vmath.AddScaled(summary, summary, a[j], c.steps[j])
			vmath.AddScaled(summary, summary, -a[j], c.observedSteps[j])
		}
	}
	vmath.AddScaled(summary, summary, 1, c.exact)
}

// unmagnified returns the correction that serves at one point near t₀ alone, given K there.
func (c *correction) unmagnified(exact []float64) *correction {
	p, move := len(c.steps), difference(exact, c.exact)
	a, gram := make([]float64, p), make([]float64, p*p)
	for i, step := range c.steps {
		a[i] = vmath.Dot(move, step)
		for j := range p {
			gram[i*p+j] = vmath.Dot(step, c.steps[j])
		}
		gram[i*p+i] += twinRidge*float64(p-1)*gram[i*p+i] + leastRidge
	}
	moved := &correction{exact: slices.Clone(c.exact), observed: slices.Clone(c.observed)}
	if numeric.SolvePositive(gram, a) {
		for j := range a {
			vmath.AddScaled(moved.exact, moved.exact, a[j], c.steps[j])
			vmath.AddScaled(moved.observed, moved.observed, a[j], c.observedSteps[j])
		}
	}
	return moved
}

// signal returns the share of a change in the model that shows through the ties.
func (c *correction) signal() float64 {
	shown, whole := 0.0, 0.0
	for j, step := range c.steps {
		shown, whole = shown+vmath.Dot(step, c.observedSteps[j]), whole+vmath.Dot(step, step)
	}
	if whole == 0 {
		return 1
	}
	return shown / whole
}

// The ridge bounds what is made of the simulation's noise.
const (
	// twinRidge serves where two parameters do nearly the same.
	twinRidge = 0.01
	// hiddenRidge serves where the ties hide nearly everything: it lets the
	// correction magnify by at most about 150.
	hiddenRidge = 1e-5
	// leastRidge keeps the system solvable where a parameter does nothing.
	leastRidge = 1e-12
)

// setGram follows the steps.
func (c *correction) setGram() {
	p := len(c.steps)
	c.gram = make([]float64, p*p)
	for i, step := range c.observedSteps {
		for j := range p {
			c.gram[i*p+j] = vmath.Dot(step, c.observedSteps[j])
		}
		c.gram[i*p+i] += twinRidge*float64(p-1)*c.gram[i*p+i] + hiddenRidge*vmath.Dot(c.steps[i], c.steps[i]) + leastRidge
	}
}
