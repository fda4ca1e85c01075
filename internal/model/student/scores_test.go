package student

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestScoresAgreeWithClosedForms(t *testing.T) {
	// y = x/√ν at the upper tail p.
	quantiles := map[float64]func(p float64) float64{
		1: func(p float64) float64 { return 1 / math.Tan(math.Pi*p) },
		2: func(p float64) float64 { return (1 - 2*p) / math.Sqrt(4*p*(1-p)) },
	}
	for _, df := range []float64{0.5, 7.3, 1000} {
		quantiles[df] = func(p float64) float64 { return -math.Sinh(NewLaw(df).Angle(Logit(p, 1-p))) }
	}
	var g []float64
	for v := -9.03; v < 9; v += 0.1 { // beyond the polynomials' reach too
		g = append(g, v)
	}
	for df, quantile := range quantiles {
		scores, y := NewScores(df), make([]float64, len(g))
		scores.Values(y, g)
		back := slices.Clone(y)
		scores.Normals(back)
		for i, v := range g {
			want := math.Copysign(quantile(distuv.UnitNormal.CDF(-math.Abs(v))), v)
			if !(math.Abs(y[i]/want-1) < 1e-7 && math.Abs(back[i]-v) < 1e-7) {
				t.Fatalf("df %v, score %v: got %v and back %v, want %v", df, v, y[i], back[i], want)
			}
		}
	}
}
