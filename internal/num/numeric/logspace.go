// Package numeric holds root finding, bounded minimisation, adaptive
// quadrature and scalar arithmetic on logarithms. It knows no statistics.
package numeric

import "math"

// LogTiny is the logarithm below which 1 + e^x rounds to 1, so that log1p and
// expm1 of e^x equal e^x.
const LogTiny = -37

// Softplus returns log(1 + e^x), for any x.
func Softplus(x float64) float64 {
	if x > 0 {
		return x + math.Log1p(math.Exp(-x))
	}
	return math.Log1p(math.Exp(x))
}

// Log1mExp returns log(1 − e^x), for x ≤ 0, with a small relative error at
// both ends.
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return Log(-math.Expm1(x))
	}
	return math.Log1p(-math.Exp(x))
}

// LogAddExp returns log(e^a + e^b), for any a and b.
func LogAddExp(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) || math.IsInf(a, 1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// Log is math.Log, made right for subnormal x, which amd64's assembly is not.
func Log(x float64) float64 {
	if x < 0x1p-1022 && x > 0 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

// LogFactorial returns log k!, for k ≥ 0.
func LogFactorial(k int) float64 {
	value, _ := math.Lgamma(float64(k + 1))
	return value
}

// CLogLog returns log(−log(1 − e^x)), for x ≤ 0.
func CLogLog(x float64) float64 {
	if x < LogTiny {
		return x
	}
	return math.Log(-Log1mExp(x))
}

// InvCLogLog returns log(1 − exp(−e^x)), for any x. It undoes CLogLog.
func InvCLogLog(x float64) float64 {
	if x < LogTiny {
		return x
	}
	return Log1mExp(-math.Exp(x))
}

// LogOf returns log p from whichever of p and rest = 1 − p has more digits.
func LogOf(p, rest float64) float64 {
	if p < 0.5 {
		return Log(p)
	}
	return math.Log1p(-rest)
}

// Normal95 is the number of standard errors on each side of a 95% interval.
const Normal95 = 1.959963984540054
