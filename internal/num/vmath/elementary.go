package vmath

// Exp sets dst to e^x, within 2 ulp.
func Exp(dst, x []float64) { exp(first(dst, len(x)), x) }

// Expm1 sets dst to e^x − 1, within 2 ulp.
func Expm1(dst, x []float64) { expm1(first(dst, len(x)), x) }

// Log sets dst to log x, within 2 ulp.
func Log(dst, x []float64) { log(first(dst, len(x)), x) }

// Log1p sets dst to log(1 + x), within 2 ulp.
func Log1p(dst, x []float64) { log1p(first(dst, len(x)), x) }
