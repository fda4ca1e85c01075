package vmath

import "math"

// The conversions of products to float64 forbid the compiler to fuse them with
// a sum, so that every processor gives the same bits.

func affineGo(dst, x []float64, a, b float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = float64(a*v) + b
	}
}

func addScaledGo(dst, x, y []float64, a float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v + float64(a*y[i])
	}
}

func mulGo(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

func divGo(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v / y[i]
	}
}

func floorGo(dst, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = math.Floor(v)
	}
}

func clampGo(dst, x []float64, lo, hi float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = min(max(v, lo), hi)
	}
}

func fillGo(dst []float64, value float64) {
	for i := range dst {
		dst[i] = value
	}
}

// partialSums mirrors the lanes of the vector kernels.
type partialSums [16]float64

func (p *partialSums) total() float64 {
	for half := len(p) / 2; half > 0; half /= 2 {
		for i := range half {
			p[i] += p[i+half]
		}
	}
	return p[0]
}

func sumGo(x []float64) float64 {
	var sums partialSums
	for i, v := range x {
		sums[i%len(sums)] += v
	}
	return sums.total()
}

func dotGo(x, y []float64) float64 {
	y = y[:len(x)]
	var sums partialSums
	for i, v := range x {
		sums[i%len(sums)] += float64(v * y[i])
	}
	return sums.total()
}

func homogeneousGo(dst, a, b, coef []float64) {
	dst, b = dst[:len(a)], b[:len(a)]
	m := len(coef) - 1
	for i := range a {
		form, power := coef[m], 1.0
		for j := m - 1; j >= 0; j-- {
			power *= b[i]
			form = float64(form*a[i]) + float64(coef[j]*power)
		}
		dst[i] = form
	}
}

func withinGo(x []float64, lo, hi float64) bool {
	for _, v := range x {
		if !(v >= lo && v <= hi) {
			return false
		}
	}
	return true
}

func evensGo(dst, x []float64) {
	for i := range dst {
		dst[i] = x[2*i]
	}
}
