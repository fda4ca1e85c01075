package vmath

// Affine sets dst to a·x + b.
func Affine(dst, x []float64, a, b float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = a*v + b
	}
}

// AddScaled sets dst to x + a·y.
func AddScaled(dst, x []float64, a float64, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v + a*y[i]
	}
}

// Mul sets dst to x·y.
func Mul(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

// Div sets dst to x/y.
func Div(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v / y[i]
	}
}

// Clamp sets dst to the point of [lo, hi] nearest to x. NaN stays NaN.
func Clamp(dst, x []float64, lo, hi float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = min(max(v, lo), hi)
	}
}

// Fill sets every element of dst to value.
func Fill(dst []float64, value float64) {
	for i := range dst {
		dst[i] = value
	}
}

// Sum returns Σ x.
func Sum(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum
}

// Dot returns Σ x·y.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Homogeneous sets dst to Σ_j coef[j]·a^j·b^(m−j), where m = len(coef) − 1 ≥ 0.
func Homogeneous(dst, a, b, coef []float64) {
	dst, b = dst[:len(a)], b[:len(a)]
	m := len(coef) - 1
	for i := range a {
		sum, power := coef[m], 1.0
		for j := m - 1; j >= 0; j-- {
			power *= b[i]
			sum = sum*a[i] + coef[j]*power
		}
		dst[i] = sum
	}
}

// Within reports whether every element lies in [lo, hi]; NaN does not.
func Within(x []float64, lo, hi float64) bool {
	for _, v := range x {
		if !(v >= lo && v <= hi) {
			return false
		}
	}
	return true
}

// Gather sets dst[i] to table[index[i]].
func Gather(dst, table []float64, index []int32) {
	dst = dst[:len(index)]
	for i, at := range index {
		dst[i] = table[at]
	}
}
