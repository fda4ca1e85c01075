package numeric

import "math"

// gonum's incomplete gamma functions are regularised, so they underflow, and
// they take no shape at or below 0.

// LowerGammaSeries returns γ(a, x)·e^x/x^a = Σ_j x^j/(a(a+1)…(a+j)), for a > 0
// and 0 ≤ x not far above a.
func LowerGammaSeries(a, x float64) float64 {
	sum := 1.0
	for j, term := 1.0, 1.0; term > 1e-17*sum; j++ {
		term *= x / (a + j)
		sum += term
	}
	return sum / a
}

// UpperGammaPair returns Γ(a, x) and x^(1−a)·Γ(a−1, x), for 0 < a ≤ 1 and
// 0 < x ≤ 1.5, even if x underflows.
func UpperGammaPair(a, logX float64) (upper, lowered float64) {
	x, power := math.Exp(logX), math.Exp(a*logX)
	if a <= 0.5 {
		upper = GammaSecant(a) - math.Expm1(a*logX)/a - power*exponentialRest(a, x)
		return upper, (math.Exp(-x) - math.Exp((1-a)*logX)*upper) / (1 - a)
	}
	e, change, growth := a-1, 0.0, -logX
	if e != 0 {
		change = math.Expm1(-e * logX)
		growth = change / e
	}
	secant := GammaSecant(e)
	upper = 1 + e*secant - power*(1/a+exponentialRest(a, x))
	return upper, secant*(1+change) + growth - exponentialRest(e, x)
}

// GammaSecant returns (Γ(1 + e) − 1)/e, for |e| ≤ 1/2.
func GammaSecant(e float64) float64 {
	const euler = 0.57721566490153286
	shape := 1 + e
	if shape == 1 {
		return -euler
	}
	logGamma, _ := math.Lgamma(shape)
	return math.Expm1(logGamma) / (shape - 1)
}

// exponentialRest returns Σ_(j≥1) (−x)^j/(j!·(e + j)), for x ≤ 1.5, where the
// first term dominates.
func exponentialRest(e, x float64) float64 {
	sum := 0.0
	for j, term := 1.0, 1.0; math.Abs(term) > 1e-17; j++ {
		term *= -x / j
		sum += term / (e + j)
	}
	return sum
}

// LogGammaPeak returns log(a^a·e^(−a)/Γ(a)), for a > 0, without the cancellation
// of its three parts.
func LogGammaPeak(a float64) float64 {
	if a < 20 {
		logGamma, _ := math.Lgamma(a + 1)
		return (a+1)*Log(a) - a - logGamma
	}
	s := 1 / (a * a)
	return math.Log(a/(2*math.Pi))/2 - (1.0/12-s*(1.0/360-s*(1.0/1260-s*(1.0/1680-s/1188))))/a
}
