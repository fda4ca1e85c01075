// Package series is arithmetic on truncated power series. A function written
// with it yields its own derivatives, without finite differences, which is how
// generator.FromSeries gets all that it needs from one formula for ψ.
//
// No operation panics. Outside its domain one gives NaN or an infinity, as in
// package math.
package series

import "slices"

// A Series is c_0 + c_1·h + … + c_n·hⁿ, where n is its order. It is immutable,
// and its zero value is the constant 0. When two orders differ, the shorter
// series is padded with zeros, so a constant combines with any series.
type Series struct {
	value float64
	rest  []float64 // c_1 to c_n; apart, so that constants need no allocation
}

// New returns the series with the coefficients c_0, c_1, ….
func New(coefficients ...float64) Series {
	if len(coefficients) == 0 {
		return Series{}
	}
	return Series{coefficients[0], slices.Clone(coefficients[1:])}
}

// Const returns the constant c.
func Const(c float64) Series { return Series{value: c} }

// Value returns c_0. A piecewise function branches on it.
func (s Series) Value() float64 { return s.value }

// Coefficient returns c_k, which is 0 unless 0 ≤ k ≤ n.
func (s Series) Coefficient(k int) float64 {
	switch {
	case k == 0:
		return s.value
	case k < 0 || k > len(s.rest):
		return 0
	}
	return s.rest[k-1]
}

// padded returns a series with the given value and a copy of s's other
// coefficients, of at least the given order.
func (s Series) padded(value float64, order int) Series {
	rest := make([]float64, max(order, len(s.rest)))
	copy(rest, s.rest)
	return Series{value, rest}
}

// Add returns s + t.
func (s Series) Add(t Series) Series {
	sum := s.padded(s.value+t.value, len(t.rest))
	for i, c := range t.rest {
		sum.rest[i] += c
	}
	return sum
}

// Sub returns s − t.
func (s Series) Sub(t Series) Series {
	difference := s.padded(s.value-t.value, len(t.rest))
	for i, c := range t.rest {
		difference.rest[i] -= c
	}
	return difference
}

// Mul returns s·t.
func (s Series) Mul(t Series) Series {
	if len(s.rest) < len(t.rest) {
		s, t = t, s
	}
	product := s.MulConst(t.value)
	for j, c := range t.rest {
		product.rest[j] += c * s.value
		for i := j + 1; i < len(s.rest); i++ {
			product.rest[i] += c * s.rest[i-j-1]
		}
	}
	return product
}

// Div returns s/t, for t's value other than 0.
func (s Series) Div(t Series) Series {
	quotient := s.padded(s.value/t.value, len(t.rest))
	for i, sum := range quotient.rest {
		for j, c := range t.rest[:min(i+1, len(t.rest))] {
			sum -= c * quotient.Coefficient(i-j)
		}
		quotient.rest[i] = sum / t.value
	}
	return quotient
}

// AddConst returns s + c. For c − s, write Const(c).Sub(s).
func (s Series) AddConst(c float64) Series { return Series{s.value + c, s.rest} }

// MulConst returns c·s. For c/s, write Const(c).Div(s).
func (s Series) MulConst(c float64) Series {
	product := s.padded(s.value*c, 0)
	for i := range product.rest {
		product.rest[i] *= c
	}
	return product
}

// Neg returns −s.
func (s Series) Neg() Series { return s.MulConst(-1) }
