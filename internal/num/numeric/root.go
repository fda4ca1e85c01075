package numeric

import "math"

// Root returns a point at which f changes sign between a and b, to within tol
// or the spacing of floats. ok is false if f has the same sign at both ends.
//
// It is regula falsi with the Illinois rule, and bisects whenever three steps
// have not halved the bracket, so jumps and infinite values are safe.
func Root(f func(float64) float64, a, b, tol float64) (x float64, ok bool) {
	fa, fb := f(a), f(b)
	switch {
	case fa == 0:
		return a, true
	case fb == 0:
		return b, true
	case (fa < 0) == (fb < 0) || math.IsNaN(fa) || math.IsNaN(fb):
		return 0, false
	}
	earlierWidth := math.Abs(b - a)
	for step := 1; ; step++ {
		width, middle := math.Abs(b-a), a+(b-a)/2
		if width <= tol || middle == a || middle == b {
			return b, true
		}
		x = b - fb*(b-a)/(fb-fa)
		if step%3 == 0 {
			if width > earlierWidth/2 {
				x = middle
			}
			earlierWidth = width
		}
		if !(x > min(a, b) && x < max(a, b)) {
			x = middle
		}
		fx := f(x)
		if fx == 0 {
			return x, true
		}
		if (fx < 0) == (fb < 0) {
			fa /= 2
		} else {
			a, fa = b, fb
		}
		b, fb = x, fx
	}
}
