// Package search finds the minimum of a function of a few parameters, over the
// whole of their ranges. It works in coordinates in which steps of one size matter
// about equally everywhere.
package search

import (
	"math"
	"slices"
)

const (
	// farthest stands in for an infinite end of a range: there the built-in
	// families are within about 10⁻⁶ of their limit in τ.
	farthest = 1e6
	// nearest is how close the search comes to an open end.
	nearest = 1e-7
	// unboundedFrom is where a parameter counts as having run off. An objective is
	// so flat out there that a descent may stop well short of farthest.
	unboundedFrom = 1.0 / 100
)

// A Range holds the values of one parameter. An end belongs to it unless it is
// infinite or marked open.
type Range struct {
	Min, Max         float64
	OpenMin, OpenMax bool
}

// An axis maps a range to a closed interval of a coordinate t.
type axis struct {
	least, most  float64 // the parameter's reach
	param, coord func(float64) float64
	quantile     func(q float64) float64 // spreads 0 ≤ q ≤ 1 over the likely values
	noMin, noMax bool
}

// odds spreads 0 ≤ q < 1 over a half-line. Its constants make even steps in q
// about even steps in τ for the classical families.
func odds(q float64) float64 { return 1.5 * math.Pow(q/(1-q), 1.4) }

func newAxis(r Range) axis {
	a := axis{least: r.Min, most: r.Max, noMin: math.IsInf(r.Min, -1), noMax: math.IsInf(r.Max, 1)}
	gap := nearest * min(1, r.Max-r.Min)
	if r.OpenMin {
		a.least += gap
	}
	if r.OpenMax {
		a.most -= gap
	}
	a.quantile = func(q float64) float64 { return r.Min + q*(r.Max-r.Min) }
	switch {
	case a.noMin && a.noMax:
		a.least, a.most = -farthest, farthest
		a.param, a.coord = math.Sinh, math.Asinh
		a.quantile = func(q float64) float64 { return odds(q) - odds(1-q) }
	case a.noMax:
		a.most = r.Min + farthest
		a.logFrom(r.Min, 1, 1)
		a.quantile = func(q float64) float64 { return r.Min + odds(q) }
	case a.noMin:
		a.least = r.Max - farthest
		a.logFrom(r.Max, -1, 1)
		a.quantile = func(q float64) float64 { return r.Max - odds(1-q) }
	case r.OpenMin && !r.OpenMax:
		a.logFrom(r.Min, 1, 0)
	case r.OpenMax && !r.OpenMin:
		a.logFrom(r.Max, -1, 0)
	default:
		a.param = func(t float64) float64 { return r.Min + t*(r.Max-r.Min) }
		a.coord = func(v float64) float64 { return (v - r.Min) / (r.Max - r.Min) }
	}
	return a
}

// logFrom makes the coordinate the logarithm of offset plus the distance from
// end, signed so that it rises with the parameter.
func (a *axis) logFrom(end, sign, offset float64) {
	a.param = func(t float64) float64 { return end + sign*(math.Exp(sign*t)-offset) }
	a.coord = func(v float64) float64 { return sign * math.Log(offset+sign*(v-end)) }
}

// A Space is a box of coordinates, one for each parameter. It is immutable.
type Space struct {
	Box
	axes []axis
}

// NewSpace returns the space of the ranges.
func NewSpace(ranges []Range) *Space {
	s := new(Space)
	for _, r := range ranges {
		a := newAxis(r)
		s.axes, s.Lo, s.Hi = append(s.axes, a), append(s.Lo, a.coord(a.least)), append(s.Hi, a.coord(a.most))
	}
	return s
}

// Len returns the number of parameters.
func (s *Space) Len() int { return len(s.axes) }

// Param returns parameter i at coordinate t. The ends map exactly.
func (s *Space) Param(i int, t float64) float64 {
	a := &s.axes[i]
	switch {
	case t <= s.Lo[i]:
		return a.least
	case t >= s.Hi[i]:
		return a.most
	}
	return min(max(a.param(t), a.least), a.most)
}

// Params returns the parameters at the point t.
func (s *Space) Params(t []float64) []float64 {
	params := make([]float64, len(t))
	for i := range t {
		params[i] = s.Param(i, t[i])
	}
	return params
}

func (s *Space) coord(i int, param float64) float64 {
	a := &s.axes[i]
	return a.coord(min(max(param, a.least), a.most))
}

// Coords returns the point of the box that is nearest to the parameters.
func (s *Space) Coords(params []float64) []float64 {
	t := make([]float64, len(params))
	for i, p := range params {
		t[i] = s.coord(i, p)
	}
	return t
}

// Within returns the part of the space whose coordinates are at most limit in size. It
// leaves out the plateaus towards open and infinite ends, where a descent sees no slope.
func (s *Space) Within(limit float64) *Space {
	lo, hi := slices.Repeat([]float64{-limit}, s.Len()), slices.Repeat([]float64{limit}, s.Len())
	return &Space{Box{s.Clamp(lo), s.Clamp(hi)}, s.axes}
}

// An Edge is a place in a parameter's range.
type Edge int

// The places at which a search can end.
const (
	Inside    Edge = iota
	Boundary       // a finite end
	Unbounded      // far towards an infinite end
)

// Edges says for each parameter where in its range the point t lies.
func (s *Space) Edges(t []float64) []Edge {
	edges := make([]Edge, len(t))
	for i, a := range s.axes {
		switch param := s.Param(i, t[i]); {
		case a.noMax && param > a.most*unboundedFrom || a.noMin && param < a.least*unboundedFrom:
			edges[i] = Unbounded
		case t[i] <= s.Lo[i] || t[i] >= s.Hi[i]:
			edges[i] = Boundary
		}
	}
	return edges
}
