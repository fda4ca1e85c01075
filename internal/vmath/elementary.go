// Package vmath applies elementary functions to slices. In every function dst
// is at least as long as the inputs, and may be one of them.
package vmath

import (
	"math"

	"github.com/fitcop/fitcop/internal/numeric"
)

// Exp sets dst to e^x.
func Exp(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

// Expm1 sets dst to e^x − 1.
func Expm1(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Expm1(v)
	}
}

// Log sets dst to log x.
func Log(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Log(v)
	}
}

// Log1p sets dst to log(1 + x).
func Log1p(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log1p(v)
	}
}
