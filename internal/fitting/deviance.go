package fitting

import (
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
)

// deviance is minus the pseudo-log-likelihood, as an objective. It expands by
// central differences in the coordinates.
type deviance struct {
	model           *model
	likelihood      likelihood
	centre, shifted []float64
}

func newDeviance(m *model, r *rows, workers int) *deviance {
	p := len(m.axes)
	return &deviance{model: m, likelihood: likelihood{rows: r, workers: workers}, centre: make([]float64, p), shifted: make([]float64, p)}
}

func (v *deviance) Value(t []float64) float64 {
	g := v.model.at(t)
	if g == nil || len(generator.Atoms(g)) > 0 {
		return math.Inf(1)
	}
	return -v.likelihood.at(g)
}

func (v *deviance) Expand(t []float64, f float64, grad, hess []float64) {
	// Next to the edge of a support, only short steps stay inside it.
	for step := 1e-3; step > 1e-9; step /= 30 {
		if v.difference(t, f, step, grad, hess) {
			return
		}
	}
}

// difference reports whether all that it computed is finite.
func (v *deviance) difference(t []float64, f, step float64, grad, hess []float64) bool {
	p, moved := len(t), false
	for i := range t {
		v.centre[i] = min(max(t[i], v.model.lo[i]+step), v.model.hi[i]-step)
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
