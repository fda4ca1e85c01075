package resample

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func risingSample(n int, exact bool) *ranked.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i / 2)
	}
	return ranked.New(ranked.Input{
		Rows: n, Names: []string{"a", "b"}, Censored: make([][]bool, 2), Exact: exact,
		Values: func(int, *[]float64) []float64 { return values },
	})
}

func TestOnlyLargeSamplesAreCut(t *testing.T) {
	large := risingSample(100_000, false)
	for want, got := range map[int]int{12: blockCount(large, 1000), 4: blockCount(large, 19), 1: blockCount(large, 11)} {
		if got != want {
			t.Errorf("got %d blocks, want %d", got, want)
		}
	}
	if SizeWarning(t.Context(), risingSample(24_575, false), 1000) != "" || SizeWarning(t.Context(), risingSample(100_000, true), 1000) != "" || SizeWarning(t.Context(), large, 1000) == "" {
		t.Error("the warning does not go with the blocks")
	}
}

func TestAPooledValueHasTheLawOfAReplicate(t *testing.T) {
	const blocks, replicates, trials = 10, 40, 20_000
	rng, boot, pooled := rand.New(rand.NewPCG(1, 2)), &Bootstrap{blocks: blocks}, make([]float64, trials)
	for i := range pooled {
		values := make([]float64, blocks+replicates)
		for k := range values {
			values[k] = 5 + 2*rng.NormFloat64()
		}
		values = boot.PoolValues(values)
		pooled[i] = values[0] - stat.Mean(values[1:], nil)
	}
	mean, sd := stat.MeanStdDev(pooled, nil)
	kit.Near(t, "mean", mean, 0, 4*2/math.Sqrt(trials))
	kit.Near(t, "spread", sd, 2, 4*2/math.Sqrt(2*trials))
}

type fitAt struct {
	Fit
	param float64
}

func (f fitAt) Estimate() Estimate { return Estimate{Params: []float64{f.param}} }

// Replicates of a sixteenth of the rows have a spread of 1, and a third of them stop at the bound 0.
func TestRescaledReplicatesForgetABoundThatLargerOnesWouldNotReach(t *testing.T) {
	const estimate, count = 0.45, 20_000
	rng, boot := rand.New(rand.NewPCG(3, 4)), &Bootstrap{blocks: 16, sample: risingSample(1600, false), fit: fitAt{param: estimate}}
	replicates := make(Replicates, count)
	for i := range replicates {
		replicates[i].Params = []float64{max(estimate+rng.NormFloat64(), 0)}
	}
	interval := boot.Rescaled(replicates).Uncertainty(boot.fit.Estimate()).ParamInterval[0]
	kit.Near(t, "lower end", interval[0], 0, 1e-12) // 0.45 − 1.96/4 is below the bound
	kit.Near(t, "upper end", interval[1], estimate+1.96/4, 0.03)
}
