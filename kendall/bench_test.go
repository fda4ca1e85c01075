package kendall_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

// benchFromValues times ranking and then work, on dependent columns of which a share is zero.
func benchFromValues(b *testing.B, n, d int, zeros float64, work func(*pseudoobs.Sample)) {
	b.Helper()
	rng, data := rand.New(rand.NewPCG(1, 2)), mat.NewDense(n, d, nil)
	for i := range n {
		common := rng.Float64()
		for j := range d {
			if rng.Float64() >= zeros {
				data.Set(i, j, (common+rng.Float64())/2)
			}
		}
	}
	b.ReportAllocs()
	for b.Loop() {
		sample, err := pseudoobs.New(data, pseudoobs.Options{})
		if err != nil {
			b.Fatal(err)
		}
		work(sample)
	}
}

func tauOf(s *pseudoobs.Sample)      { kendall.Tau(s, 0) }
func estimateOf(s *pseudoobs.Sample) { kendall.Estimate(s, kendall.Options{}) }

func BenchmarkTau(b *testing.B)           { benchFromValues(b, 1e6, 2, 0, tauOf) }
func BenchmarkZerosTau(b *testing.B)      { benchFromValues(b, 1e6, 2, 0.4, tauOf) }
func BenchmarkLongZerosTau(b *testing.B)  { benchFromValues(b, 1e7, 2, 0.4, tauOf) }
func BenchmarkEstimateOfTen(b *testing.B) { benchFromValues(b, 1e4, 10, 0, estimateOf) }
