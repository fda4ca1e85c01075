package vmath

// Affine sets dst to a·x + b.
func Affine(dst, x []float64, a, b float64) { affine(first(dst, len(x)), x, a, b) }

// AddScaled sets dst to x + a·y.
func AddScaled(dst, x []float64, a float64, y []float64) {
	addScaled(first(dst, len(x)), x, first(y, len(x)), a)
}

// Mul sets dst to x·y.
func Mul(dst, x, y []float64) { mul(first(dst, len(x)), x, first(y, len(x))) }

// Div sets dst to x/y.
func Div(dst, x, y []float64) { div(first(dst, len(x)), x, first(y, len(x))) }

// Floor sets dst to the greatest integer not above x.
func Floor(dst, x []float64) { floor(first(dst, len(x)), x) }

// Clamp sets dst to the point of [lo, hi] nearest to x. NaN stays NaN.
func Clamp(dst, x []float64, lo, hi float64) { clamp(first(dst, len(x)), x, lo, hi) }

// Fill sets every element of dst to value.
func Fill(dst []float64, value float64) { fill(dst, value) }

// Sum returns Σ x, added in the same order on every processor.
func Sum(x []float64) float64 {
	total := 0.0
	for ; len(x) > chunk; x = x[chunk:] {
		total += sum(x[:chunk])
	}
	return total + sum(x)
}

// Dot returns Σ x·y, added in the same order on every processor.
func Dot(x, y []float64) float64 {
	total := 0.0
	for y = first(y, len(x)); len(x) > chunk; x, y = x[chunk:], y[chunk:] {
		total += dot(x[:chunk], y[:chunk])
	}
	return total + dot(x, y)
}

// Homogeneous sets dst to Σ_j coef[j]·a^j·b^(m−j), where m = len(coef) − 1 ≥ 0.
func Homogeneous(dst, a, b, coef []float64) {
	if len(a) > 0 {
		_ = coef[0]
		homogeneous(first(dst, len(a)), a, first(b, len(a)), coef)
	}
}

// Within reports whether every element lies in [lo, hi]; NaN does not.
func Within(x []float64, lo, hi float64) bool {
	for ; len(x) > chunk; x = x[chunk:] {
		if !within(x[:chunk], lo, hi) {
			return false
		}
	}
	return within(x, lo, hi)
}

// Gather sets dst[i] to table[index[i]]. Unrolled Go is as fast as the gather
// instructions on Zen 5, and some microcode makes those much slower.
func Gather(dst, table []float64, index []int32) {
	dst = first(dst, len(index))
	i := 0
	for ; i+8 <= len(index); i += 8 {
		to, at := (*[8]float64)(dst[i:]), (*[8]int32)(index[i:])
		to[0], to[1], to[2], to[3] = table[at[0]], table[at[1]], table[at[2]], table[at[3]]
		to[4], to[5], to[6], to[7] = table[at[4]], table[at[5]], table[at[6]], table[at[7]]
	}
	for ; i < len(index); i++ {
		dst[i] = table[index[i]]
	}
}

// Strided sets dst[i] to x[i·stride], for stride ≥ 1. dst is not x.
func Strided(dst, x []float64, stride int) {
	done := 0
	if stride == 2 && len(dst) > 0 { // the last element may end x, so it has no pair
		done = len(dst) - 1
		for lo := 0; lo < done; lo += chunk {
			hi := min(lo+chunk, done)
			evens(dst[lo:hi], first(x, 2*hi)[2*lo:])
		}
	}
	for i := done; i < len(dst); i++ {
		dst[i] = x[i*stride]
	}
}
