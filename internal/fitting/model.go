// Package fitting is the machinery behind packages estimate and gof: objectives,
// searches, and refits of simulated samples. It sees every sample on the scale
// of the unrotated family.
package fitting

import (
	"context"
	"math"
	"reflect"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/ability"
)

const (
	// farthest stands in for an infinite end of a range: there the built-in
	// families are within about 10⁻⁶ of their limit in τ.
	farthest = 1e6
	// nearest is how close the search comes to an open end.
	nearest = 1e-7
)

// An axis maps a parameter's range to a closed interval of a coordinate t, in
// which steps of one size matter about equally.
type axis struct {
	least, most  float64 // the parameter's reach
	param, coord func(float64) float64
	spread       func(q float64) float64 // spreads 0 ≤ q ≤ 1 over the likely values
	noMin, noMax bool
}

func newAxis(p generator.Param) axis {
	a := axis{least: p.Min, most: p.Max, noMin: math.IsInf(p.Min, -1), noMax: math.IsInf(p.Max, 1)}
	gap := nearest * min(1, p.Max-p.Min)
	if p.OpenMin {
		a.least += gap
	}
	if p.OpenMax {
		a.most -= gap
	}
	odds := func(q float64) float64 { return 1.5 * math.Pow(q/(1-q), 1.4) }
	a.spread = func(q float64) float64 { return p.Min + q*(p.Max-p.Min) }
	switch {
	case a.noMin && a.noMax:
		a.least, a.most = -farthest, farthest
		a.param, a.coord = math.Sinh, math.Asinh
		a.spread = func(q float64) float64 { return odds(q) - odds(1-q) }
	case a.noMax:
		a.most = p.Min + farthest
		a.logFrom(p.Min, 1, 1)
		a.spread = func(q float64) float64 { return p.Min + odds(q) }
	case a.noMin:
		a.least = p.Max - farthest
		a.logFrom(p.Max, -1, 1)
		a.spread = func(q float64) float64 { return p.Max - odds(1-q) }
	case p.OpenMin && !p.OpenMax:
		a.logFrom(p.Min, 1, 0)
	case p.OpenMax && !p.OpenMin:
		a.logFrom(p.Max, -1, 0)
	default:
		a.param = func(t float64) float64 { return p.Min + t*(p.Max-p.Min) }
		a.coord = func(v float64) float64 { return (v - p.Min) / (p.Max - p.Min) }
	}
	return a
}

// logFrom makes the coordinate the logarithm of offset plus the distance from
// end, signed so that it rises with the parameter.
func (a *axis) logFrom(end, sign, offset float64) {
	a.param = func(t float64) float64 { return end + sign*(math.Exp(sign*t)-offset) }
	a.coord = func(v float64) float64 { return sign * math.Log(offset+sign*(v-end)) }
}

// A space is a family in one dimension, with a coordinate for each parameter.
// It is immutable.
type space struct {
	family generator.Family
	dim    int
	axes   []axis
	lo, hi []float64
	// tunable says that Build makes a fresh generator whose Tune takes the same
	// parameters. A user's Build may hand out a shared one, or translate them.
	tunable bool
}

func newSpace(family generator.Family, d int) (*space, error) {
	ranges, err := family.Ranges(d)
	if err != nil {
		return nil, err
	}
	s := &space{family: family, dim: d}
	if builtIn, err := generator.Lookup(family.Name); err == nil {
		s.tunable = reflect.ValueOf(builtIn.Build).Pointer() == reflect.ValueOf(family.Build).Pointer()
	}
	for _, p := range ranges {
		a := newAxis(p)
		s.axes, s.lo, s.hi = append(s.axes, a), append(s.lo, a.coord(a.least)), append(s.hi, a.coord(a.most))
	}
	return s, nil
}

// param returns parameter i at coordinate t. The ends map exactly.
func (s *space) param(i int, t float64) float64 {
	a := &s.axes[i]
	switch {
	case t <= s.lo[i]:
		return a.least
	case t >= s.hi[i]:
		return a.most
	}
	return min(max(a.param(t), a.least), a.most)
}

func (s *space) params(t []float64) []float64 {
	params := make([]float64, len(t))
	for i := range t {
		params[i] = s.param(i, t[i])
	}
	return params
}

func (s *space) coord(i int, param float64) float64 {
	a := &s.axes[i]
	return a.coord(min(max(param, a.least), a.most))
}

func (s *space) coords(params []float64) []float64 {
	t := make([]float64, len(params))
	for i, p := range params {
		t[i] = s.coord(i, p)
	}
	return t
}

// inward returns the step of the given size from t[i] that stays in the box.
func (s *space) inward(t []float64, i int, size float64) float64 {
	if t[i]+size > s.hi[i] {
		return -size
	}
	return size
}

// A model moves one generator through a space. It belongs to one goroutine.
type model struct {
	*space
	ctx    context.Context
	values []float64
	g      generator.Generator
}

func (s *space) newModel(ctx context.Context) *model {
	return &model{space: s, ctx: ctx, values: make([]float64, len(s.axes))}
}

// at returns the generator at t, valid until the next call, or nil if the
// family refuses it. Once the context is done it refuses all, which ends any search.
func (m *model) at(t []float64) generator.Generator {
	if m.ctx.Err() != nil {
		return nil
	}
	for i := range t {
		m.values[i] = m.param(i, t[i])
	}
	if tunable, ok := m.g.(ability.Tunable); ok && m.tunable {
		tunable.Tune(ability.Key{}, m.values, m.dim)
		return m.g
	}
	g, err := m.family.Build(m.values, m.dim)
	if err != nil {
		return nil
	}
	m.g = g
	return g
}
