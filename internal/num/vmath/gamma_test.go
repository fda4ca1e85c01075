package vmath

import (
	"math"
	"testing"
)

func TestGammaFraction(t *testing.T) {
	x := between(newRand(), 77, 1.5, 30)
	want := make([]float64, len(x))
	gammaFractionGo(want, x, 0.3, 90, 88)
	onEach(t, "fraction", func(t *testing.T) {
		got := make([]float64, len(x))
		GammaFraction(got, x, 0.3, 90, 3)
		requireSame(t, "against pure Go", got, want)
		// At a = 2, A_0 = (1 + x)·e^(−x) and A_1 = e^(−x).
		GammaFraction(got, x, 2, 90, 1)
		for i, v := range x {
			if !(math.Abs(got[i]-v) < 1e-14*v) {
				t.Fatalf("got %v, want %v", got[i], v)
			}
		}
	})
}

func TestLogGammaTrial(t *testing.T) {
	const n = 2001
	rng := newRand()
	shape, radius, angle, test := binades(rng, n, 1, 1, -8, 8), between(rng, n, 0, 1), between(rng, n, 0, 1), between(rng, n, 0, 1)
	var vector []float64
	onEach(t, "trial", func(t *testing.T) {
		got := make([]float64, n)
		LogGammaTrial(got, shape, radius, angle, test)
		for i, a := range shape {
			d, z := a-1.0/3, -math.Sqrt(-2*math.Log(radius[i]))*math.Cos(math.Pi*angle[i])
			v := math.Pow(1+z/math.Sqrt(9*d), 3)
			accepted := math.Log(test[i]) < z*z/2+d*(1-v+math.Log(v))
			if accepted == math.IsNaN(got[i]) || math.Abs(math.Exp(got[i])-v) > 1e-14*(1+v) {
				t.Fatalf("trial %d gives %v, want log %v if %v", i, got[i], v, accepted)
			}
		}
		if vector != nil {
			requireSame(t, "against AVX2", got, vector)
		}
		if active == avx2 {
			vector = got
		}
	})
}
