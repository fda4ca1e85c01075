package vmath

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// scalarExp stands in for math.Exp, whose amd64 assembly overflows early.
func scalarExp(x float64) float64 {
	const (
		ln2High = 0x1.62e42feep-1 // its product with any exponent is exact
		ln2Low  = math.Ln2 - ln2High
		bias    = 1100 // makes truncation round down
	)
	switch {
	case x < -746:
		return 0
	case !(x < 710):
		return x + math.Inf(1)
	}
	k := int(x*math.Log2E+(bias+0.5)) - bias
	r := x - float64(k)*ln2High - float64(k)*ln2Low
	z := r * r
	even := 1./2 + z*(1./24+z*(1./720+z*(1./40320+z*(1./3628800+z*(1./479001600)))))
	odd := 1./6 + z*(1./120+z*(1./5040+z*(1./362880+z*(1./39916800+z*(1./6227020800)))))
	// Two factors reach the subnormals and the top binade, where 2^k is no normal number.
	return (1 + (r + z*(even+r*odd))) * twoTo(k>>1) * twoTo(k-k>>1)
}

func twoTo(k int) float64 { return math.Float64frombits(uint64(k+1023) << 52) }

func expGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = scalarExp(v)
	}
}

func expm1Go(dst, x []float64) {
	for i, v := range x {
		if v > 709 {
			dst[i] = scalarExp(v) // math.Expm1 overflows one argument early
		} else {
			dst[i] = math.Expm1(v)
		}
	}
}

func logGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Log(v)
	}
}

func log1pGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log1p(v)
	}
}
