package margin

import (
	"math"
	"testing"
)

// The scalar densities are held to mpmath's; the slice forms take other formulas.
func TestLogDensitiesOfSlicesAgreeWithScalars(t *testing.T) {
	laws := []law{
		newGB2(2, 1.5, 0.7, 10), newGB2(1e4, 0.01, 5e3, 3), newGB2(1e-5, 1e5, 1e-10, 2), newGB2(1e-3, 400, 30, 1),
		newBurr(1e9, 0.8, 1e12), newBurr(1e-5, 1e5, 0.5), newWeibull(0.6, 4), newPareto(0.4, 2), newPareto(-0.5, 100), newPareto(0, 3),
	}
	var x, logX []float64
	for v := -12.0; v < 12; v += 0.37 {
		x, logX = append(x, math.Exp(v)), append(logX, v)
	}
	got := make([]float64, len(x))
	for _, l := range laws {
		lawLogDensities(l, got, x, logX, new(workspace))
		for i := range x {
			if want := l.logDensity(x[i], logX[i]); got[i] != want && !(math.Abs(got[i]-want) <= 2e-12*max(1, math.Abs(want))) {
				t.Errorf("%+v at %g: got %v, want %v", l, x[i], got[i], want)
			}
		}
	}
}
