package kendall_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

// R: Kn(c(.05, .1, .25, .5, .75, .9), loss[, 1:2]); cor(loss[, 1:2], method = "kendall").
func TestLossMatchesR(t *testing.T) {
	sample := kit.Rank(kit.Loss(), pseudoobs.Average)
	k := kendall.Estimate(sample, kendall.Options{})
	for w, count := range map[float64]float64{0.05: 257, 0.1: 397, 0.25: 746, 0.5: 1105, 0.75: 1352, 0.9: 1443} {
		kit.Near(t, fmt.Sprint("K_n at ", w), kit.Must(k.At(w)), count/1500, 0)
	}
	kit.Near(t, "tau-b", kendall.Tau(sample, 0)[0][1], 0.3154174815, 1e-10)
}

func directLevels(data *mat.Dense) []float64 {
	n, _ := data.Dims()
	w := make([]float64, n)
	for i := range n {
		for j := range n {
			below := true
			for c, v := range data.RawRowView(j) {
				below = below && v < data.At(i, c)
			}
			if below {
				w[i]++
			}
		}
		w[i] /= float64(n - 1)
	}
	slices.Sort(w)
	return w
}

func TestEstimateEqualsDirectCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for d := 2; d <= 12; d++ {
		for _, levels := range []float64{4, 30, 1e15} {
			n := 20 + rng.IntN(700)
			data := kit.Coarsen(kit.Draw(t, kit.Model("frank", d, 8), n, rng.Uint64()), levels)
			k, w := kendall.Estimate(kit.Rank(data, pseudoobs.Adjust), kendall.Options{Workers: 1 + d%3}), directLevels(data)
			for i, level := range w {
				if i == n-1 || w[i+1] > level {
					kit.Near(t, fmt.Sprintf("d = %d, n = %d: K_n(%v)", d, n, level), kit.Must(k.At(level)), float64(i+1)/float64(n), 0)
				}
			}
		}
	}
}

func TestTauOfBalancedBinaryColumnsIsZero(t *testing.T) {
	data := mat.NewDense(8, 2, []float64{0, 0, 0, 1, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 1})
	kit.Near(t, "tau-b", kendall.Tau(kit.Rank(data, pseudoobs.Average), 1)[1][0], 0, 0)
}

func TestLevelsOutsideTheUnitIntervalAreErrors(t *testing.T) {
	k := kendall.Estimate(kit.Rank(kit.Loss(), pseudoobs.Average), kendall.Options{})
	for _, w := range []float64{-0.1, 1.1, math.NaN()} {
		if _, err := k.At(w); err == nil {
			t.Errorf("K_n(%v) gave no error", w)
		}
	}
}

// BenchmarkEstimate ranks and counts. Its metric "sorts" is the time over that
// of one slices.Sort of n floats in the same run.
func BenchmarkEstimate(b *testing.B) {
	for _, size := range [][2]int{{1e6, 2}, {1e4, 2}, {1e4, 3}, {1e4, 5}, {1e4, 10}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			data := kit.Draw(b, kit.Model("gumbel", size[1], 2), size[0], 1)
			var sorting time.Duration
			for b.Loop() {
				kendall.Estimate(kit.Rank(data, pseudoobs.Adjust), kendall.Options{})
				b.StopTimer()
				column := mat.Col(nil, 0, data)
				start := time.Now()
				slices.Sort(column)
				sorting += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(sorting), "sorts")
		})
	}
}

func TestEstimatedKendallFunctionKeepsItsBound(t *testing.T) {
	data := kit.Draw(t, kit.Model("gumbel", 4, 2), 70000, 1)
	for _, data := range []*mat.Dense{data, kit.Coarsen(data, 50)} {
		estimate := func(exact bool, workers int) *kendall.Empirical {
			return kendall.Estimate(kit.Must(pseudoobs.New(data, pseudoobs.Options{Exact: exact})), kendall.Options{Workers: workers})
		}
		exact, quick, alone := estimate(true, 0), estimate(false, 3), estimate(false, 1)
		area := 0.0
		for w := 0.0005; w < 1; w += 0.001 {
			area += 0.001 * math.Abs(kit.Must(exact.At(w))-kit.Must(quick.At(w)))
			kit.Near(t, "on one worker", kit.Must(alone.At(w)), kit.Must(quick.At(w)), 0)
		}
		if exact.ErrorBound() != 0 || area == 0 || area > quick.ErrorBound() {
			t.Errorf("the area is %v; the bounds are %v and %v", area, exact.ErrorBound(), quick.ErrorBound())
		}
	}
}
