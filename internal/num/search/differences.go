package search

import "github.com/fitcop/fitcop/internal/num/numeric"

// A Smooth function is an objective whose derivatives come from central
// differences. It belongs to one goroutine.
type Smooth struct {
	space           *Space
	value           func(t []float64) float64
	centre, shifted []float64
}

var _ numeric.Objective = (*Smooth)(nil)

// NewSmooth returns the objective of a function that is +Inf where t is infeasible.
func (s *Space) NewSmooth(value func(t []float64) float64) *Smooth {
	return &Smooth{space: s, value: value, centre: make([]float64, s.Len()), shifted: make([]float64, s.Len())}
}

// Value returns the function at t.
func (v *Smooth) Value(t []float64) float64 { return v.value(t) }

// The first step is about the fourth root of a long sum's rounding error, which
// suits second differences. Next to an infeasible region only shorter ones stay inside.
const firstStep, leastStep, stepFactor = 1e-3, 1e-9, 30

// Expand fills the gradient and the Hessian at t, where the value is f.
func (v *Smooth) Expand(t []float64, f float64, grad, hess []float64) {
	for step := firstStep; step > leastStep; step /= stepFactor {
		if v.difference(t, f, step, grad, hess) {
			return
		}
	}
}

// difference reports whether all that it computed is finite.
func (v *Smooth) difference(t []float64, f, step float64, grad, hess []float64) bool {
	p, moved := len(t), false
	for i := range t {
		v.centre[i] = min(max(t[i], v.space.Lo[i]+step), v.space.Hi[i]-step)
		moved = moved || v.centre[i] != t[i]
	}
	if moved {
		f = v.Value(v.centre)
	}
	along := func(i, j int) (slope, bend float64) {
		var ends [2]float64
		for side := range ends {
			copy(v.shifted, v.centre)
			v.shifted[i] = v.centre[i] + step*float64(2*side-1)
			v.shifted[j] = v.centre[j] + step*float64(2*side-1)
			ends[side] = v.Value(v.shifted)
		}
		return (ends[1] - ends[0]) / (2 * step), (ends[0] - 2*f + ends[1]) / (step * step)
	}
	for i := range p {
		grad[i], hess[i*p+i] = along(i, i)
		for j := range i {
			_, bend := along(i, j)
			hess[i*p+j] = (bend - hess[i*p+i] - hess[j*p+j]) / 2
			hess[j*p+i] = hess[i*p+j]
		}
	}
	sum := 0.0
	for i := range p {
		for j := range p {
			grad[i] += hess[i*p+j] * (t[j] - v.centre[j])
		}
		sum += grad[i]
	}
	return numeric.Finite(sum)
}
