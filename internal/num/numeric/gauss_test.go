package numeric

import (
	"math"
	"testing"
)

func overUnit(f func(float64) float64) Integral {
	return Integrate(func(dst, x []float64) {
		for i := range x {
			dst[i] = f(x[i])
		}
	}, []float64{0, 1}, 0, 1e-13)
}

func TestIntegrateASingularity(t *testing.T) {
	if got := overUnit(math.Log); !got.Converged || math.Abs(got.Value+1) > 1e-12 {
		t.Errorf("∫ log = %+v, want −1", got)
	}
}

func TestIntegrateReportsItsPanelLimit(t *testing.T) {
	const teeth = 100003 // far more than there are panels
	got := overUnit(func(x float64) float64 { return math.Mod(teeth*x, 1) })
	if got.Converged || !(math.Abs(got.Value-0.5) <= got.Error) {
		t.Errorf("got %+v, want no convergence, and 1/2 within the error", got)
	}
}

func TestIntegrateReportsValuesThatAreNotFinite(t *testing.T) {
	for _, value := range []float64{math.NaN(), math.Inf(1)} {
		if got := overUnit(func(float64) float64 { return value }); got.Converged {
			t.Errorf("∫ %v = %+v", value, got)
		}
	}
}
