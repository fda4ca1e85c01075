package radius_test

import (
	"math"
	"testing"

	"github.com/fitcop/fitcop/internal/model/radius"
)

// The way through x is held by the reference values of the generators.
func TestSlopeAtLevelAgreesWithTheTerms(t *testing.T) {
	for family, members := range map[string][][]float64{
		"clayton": {{-0.6}, {0}, {1e-9}, {2}, {500}},
		"gumbel":  {{1}, {1.7}, {300}},
		"frank":   {{-800}, {-3}, {0}, {1e-30}, {5}, {800}},
		"joe":     {{1}, {2.5}, {300}},
		"bb1":     {{1e-6, 1}, {0.6, 1.4}, {30, 20}},
		"bb6":     {{1, 1}, {1.5, 1.4}, {30, 20}},
		"bb7":     {{1, 1e-6}, {1.5, 0.8}, {60, 20}},
		"bb8":     {{1, 0.5}, {3, 1e-6}, {3, 0.7}, {3, 1}, {200, 0.999}},
	} {
		for _, params := range members {
			g := member(family, 2, params...)
			for _, logU := range []float64{math.Inf(-1), -740, -300, -20, -1, -0.1, -1e-7, -1e-15, -1e-300, 0} {
				logX, logSlope := make([]float64, 1), make([]float64, 1)
				radius.LogInverseAndSlope(g, logX, logSlope, []float64{logU})
				wantX := radius.One(g.LogInverse, logU)
				wantSlope := radius.One(func(dst, x []float64) { radius.LogDerivative(g, dst, x, 1) }, wantX)
				if logU == 0 || math.IsInf(logU, -1) {
					logSlope[0] = wantSlope // no slope is promised
				}
				for _, pair := range [][2]float64{{logX[0], wantX}, {logSlope[0], wantSlope}} {
					got, want := pair[0], pair[1]
					if got != want && !(math.IsNaN(got) && math.IsNaN(want)) && !(math.Abs(got-want) <= 1e-13*(1+math.Abs(want)+math.Abs(wantX))) {
						t.Errorf("%s%v at log u = %v: got %v, want %v", family, params, logU, got, want)
					}
				}
			}
		}
	}
}
