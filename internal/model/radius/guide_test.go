package radius

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGuideAgreesWithBinarySearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 2, 3, 200} {
		knots, values := make([]float64, n), []float64{math.Inf(-1), math.Inf(1), 0}
		for i := range knots {
			knots[i] = math.Round(100*math.Exp(2*rng.NormFloat64())) / 100 // crowded, with ties
			values = append(values, knots[i], math.Nextafter(knots[i], 1), knots[i]*rng.Float64())
		}
		slices.Sort(knots)
		g, got := newGuide(knots), make([]int32, len(values))
		g.countBelow(got, values)
		for i, v := range values {
			if want, _ := slices.BinarySearch(knots, v); int(got[i]) != want {
				t.Fatalf("%d of %d knots are below %v, not %d", want, n, v, got[i])
			}
		}
	}
}
