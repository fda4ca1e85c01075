package bound

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestHopelessCountsTheGainTwice(t *testing.T) {
	if !Hopeless(110, 4.9, 100) || Hopeless(110, 5.1, 100) || Hopeless(110, math.NaN(), 100) || Hopeless(110, 0, math.Inf(1)) {
		t.Error("a fit 10 behind needs a gain of 5, and is kept if its gain is unknown or it has nothing to beat")
	}
}

// Under a true model, the gain is v·χ²_p/2. The bound is twice one that holds but for e⁻⁷.
func TestMaximisedCoversTheChiSquaredLaw(t *testing.T) {
	const v = 3
	for _, p := range []int{1, 4, 45, 435} {
		quantile := distuv.ChiSquared{K: float64(p)}.Quantile(1 - math.Exp(-7))
		if got := Maximised(p, v) / v; got < quantile || got > 2*quantile {
			t.Errorf("p = %d: the bound on χ² is %v, and the quantile %v", p, got, quantile)
		}
	}
}
