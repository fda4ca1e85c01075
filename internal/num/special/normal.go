package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// LogRootTwoPi is log √(2π).
const LogRootTwoPi = 0.91893853320467274178

// NormalTails returns Φ(z) and Φ(−z).
func NormalTails(z float64) (lower, upper float64) {
	small := math.Erfc(math.Abs(z)/math.Sqrt2) / 2
	if z < 0 {
		return small, 1 - small
	}
	return 1 - small, small
}

// LogNormalTails returns log Φ(z) and log Φ(−z), beyond the underflow of Φ too.
func LogNormalTails(z float64) (lower, upper float64) {
	const far = 35 // erfc underflows at 38; here the series below has 16 digits
	if z < 0 {
		upper, lower = LogNormalTails(-z)
		return lower, upper
	}
	_, small := NormalTails(z)
	if !(z > far) {
		return math.Log1p(-small), math.Log(small)
	}
	s := 1 / (z * z)
	return -small, -z*z/2 - LogRootTwoPi - math.Log(z) + math.Log1p(-s*(1-3*s*(1-5*s*(1-7*s*(1-9*s)))))
}

// NormalQuantile returns Φ⁻¹(p), from whichever of p and rest = 1 − p is smaller.
func NormalQuantile(p, rest float64) float64 {
	if p <= rest {
		return mathext.NormalQuantile(p)
	}
	return -mathext.NormalQuantile(rest)
}
