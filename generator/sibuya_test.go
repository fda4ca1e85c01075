package generator

import (
	"math"
	"testing"
)

// P(N > n) = Π (1 − α/j), so the count steps from n to n + 1 as u falls past that.
func TestSibuyaStepsAtItsSurvival(t *testing.T) {
	const margin = 1e-13
	for _, theta := range []float64{1 + 1e-9, 1.05, 2, 7, 1000} {
		alpha, survival := reciprocal(theta), 1.0
		for n := 1.0; n < 200; n++ {
			survival *= alpha.minus(n, 1) / n
			u := []float64{survival * (1 + margin), survival * (1 - margin), 1 - 0x1p-53}
			invertSibuya(u, alpha)
			for i, want := range []float64{n, n + 1, 1} {
				if !(math.Abs(u[i]-math.Log(want)) < 1e-14) {
					t.Fatalf("θ = %v: got %v, want %v", theta, math.Exp(u[i]), want)
				}
			}
		}
	}
	// Far out, P(N > n) is 1/√(πn) at α = 1/2.
	u := []float64{1e-15}
	if invertSibuya(u, reciprocal(2)); !(math.Abs(u[0]-math.Log(1e30/math.Pi)) < 1e-13) {
		t.Errorf("far out, log n is %v", u[0])
	}
}
