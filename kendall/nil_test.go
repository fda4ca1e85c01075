package kendall_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestNoSample(t *testing.T) {
	for _, sample := range []*pseudoobs.Sample{nil, {}} {
		k := kendall.Estimate(sample, kendall.Options{})
		if _, err := k.At(0.5); err == nil || !strings.Contains(err.Error(), "no sample") || !math.IsInf(k.ErrorBound(), 1) {
			t.Errorf("got %v, with an error bound of %v", err, k.ErrorBound())
		}
		if tau := kendall.Tau(sample, 0); len(tau) != 0 {
			t.Errorf("τ = %v", tau)
		}
	}
}

func TestNoGenerator(t *testing.T) {
	k := kendall.Of(nil)
	for i, method := range []func(float64) (float64, error){k.At, k.Quantile, k.LevelMass, k.ReturnPeriod} {
		if _, err := method(0.5); err == nil || !strings.Contains(err.Error(), "no generator") {
			t.Errorf("method %d: got %v", i, err)
		}
	}
}
