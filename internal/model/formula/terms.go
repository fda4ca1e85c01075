package formula

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/series"
)

const (
	// A user's ψ is called between these, which leaves room for its own factors.
	leastX, mostX = 1e-280, 1e280
	// leastPsi is the level below which the terms come close to underflow.
	leastPsi = 1e-250
	// slopeOrders is how many derivatives of a term the test of smoothness uses.
	slopeOrders = 3
	// psiRounding is the absolute error of a ψ near 1: a few roundings.
	psiRounding = 1e-15
	// smallSlope is a t_1 small enough that its powers, the higher terms, may underflow.
	smallSlope = 0.1
	// slopeShare is how much of a term's slope counts towards its size, so that
	// leastJump of that size covers the rounding of x a hundred times.
	slopeShare = 1e-6
)

// A Func is a user's ψ.
type Func func(x series.Series) series.Series

// expand sets c to the coefficients of ψ(x − step·h), which for step = x are the
// terms t_k(x). c has at least two elements.
func (psi Func) expand(c []float64, x, step float64) {
	clear(c)
	c[0], c[1] = x, -step
	result := psi(series.New(c...))
	for k := range c {
		c[k] = result.Coefficient(k)
	}
}

// logTerms sets logT[k] to log t_k(x) for k ≥ first, and reports whether psi
// gave finite numbers.
func (psi Func) logTerms(logT []float64, first int, x float64) bool {
	psi.expand(logT, x, x)
	logScale := 0.0
	if slope := logT[1]; slope > 0 && slope < smallSlope && logT[0] > 0.5 && math.Abs(logT[len(logT)-1]) < leastPsi {
		// Near 0 a smooth ψ has terms of order x^k. A longer step avoids their underflow.
		psi.expand(logT, x, x/slope)
		logScale = math.Log(slope)
	}
	finite := numeric.Finite(logT...)
	for k := first; k < len(logT); k++ {
		logT[k] = logOfTerm(logT[k]) + float64(k)*logScale
	}
	return finite
}

// A gridPoint holds the terms t_0, t_1, … at x.
type gridPoint struct {
	x float64
	t []float64
}

// falling reports whether ψ is positive and decreasing at the point.
func (n gridPoint) falling() bool {
	return n.t[0] > leastPsi && n.t[1] > 0 && numeric.Finite(n.t[:2]...)
}

// power returns d log t_1 / d log x, which is α where 1 − ψ = c·x^α.
func (n gridPoint) power() float64 { return 1 - 2*n.t[2]/n.t[1] }

// slopes returns the first three derivatives of t_k with respect to log x, by
// repeating d t_k / d log x = k·t_k − (k + 1)·t_(k+1).
func (n gridPoint) slopes(k int) (slopes [slopeOrders]float64) {
	t := [slopeOrders + 1]float64(n.t[k:])
	for order := range slopes {
		for j := range slopeOrders - order {
			t[j] = float64(k+j)*t[j] - float64(k+j+1)*t[j+1]
		}
		slopes[order] = t[0]
	}
	return slopes
}

// unexplained returns how much of the change in t_k from a to b the derivatives
// at a and b leave unexplained, by the two-point Hermite rule. That is of order
// h⁷ in the width h if ψ is smooth, and the size of the jump if t_k jumps.
//
// It also returns the size of t_k, in the sense that 10⁻⁸ of it is well above
// the effect of rounding t_k and x.
func unexplained(a, b gridPoint, k int) (change, size float64) {
	h, p, q := math.Log1p((b.x-a.x)/a.x), a.slopes(k), b.slopes(k)
	explained := h * ((p[0]+q[0])/2 + h*((p[1]-q[1])/10+h*(p[2]+q[2])/120))
	size = math.Abs(a.t[k]) + math.Abs(b.t[k]) + slopeShare*(math.Abs(p[0])+math.Abs(q[0]))
	return math.Abs(b.t[k] - a.t[k] - explained), size
}
